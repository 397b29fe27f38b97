/* The built-in shapes. */
#include <string.h>
#include <strings.h>

#include "daemon/core/neck/shape.h"
#include "proto/common/array.h"

enum {
	CURVE_POINTS = 96
};

const char *const shape_names[] = { "line", "zigzag", "circle", "square", "eight", "maze", NULL };

static const struct point line[] = { { -500, 0 }, { 500, 0 } };
static const struct point zigzag[] = { { -500, -200 }, { -300, 200 }, { -100, -200 },
	                               { 100, 200 },   { 300, -200 }, { 500, 200 } };
static const struct point box[] = { { -500, 500 }, { 500, 500 }, { 500, -500 }, { -500, -500 } };
static const struct point maze[] = { { -500, -300 }, { -500, 300 },  { -100, 300 }, { -100, 100 },
	                             { -300, 100 },  { -300, -300 }, { 100, -300 }, { 100, 300 },
	                             { 500, 300 },   { 500, 0 },     { 300, 0 },    { 300, -300 },
	                             { 500, -300 } };

static struct point on_circle(double angle_rad)
{
	return (struct point){ 500 * sin(angle_rad), 500 * cos(angle_rad) };
}

static struct point on_eight(double angle_rad)
{
	return (struct point){ -500 * cos(angle_rad), 250 * sin(2 * angle_rad) };
}

/* In the order of the names. */
static const struct {
	const struct point *corners;
	struct point (*curve)(double angle_rad);
	size_t count, marker_every;
	bool closed;
} recipes[] = {
	{ line, NULL, ARRAY_SIZE(line), 1, false },
	{ zigzag, NULL, ARRAY_SIZE(zigzag), 1, false },
	{ NULL, on_circle, CURVE_POINTS, CURVE_POINTS / 4, true },
	{ box, NULL, ARRAY_SIZE(box), 1, true },
	{ NULL, on_eight, CURVE_POINTS, CURVE_POINTS / 4, true },
	{ maze, NULL, ARRAY_SIZE(maze), 3, false },
};

Pb__Shape *shape_new(struct arena *arena, const char *name)
{
	size_t kind = 0;

	while (kind < ARRAY_SIZE(recipes) && strcasecmp(shape_names[kind], name) != 0)
		kind++;
	if (kind == ARRAY_SIZE(recipes))
		return NULL;

	const size_t count = recipes[kind].count;
	Pb__Shape *shape = ARENA_NEW(arena, shape);

	shape->name = arena_text(arena, shape_names[kind]);
	shape->closed = recipes[kind].closed;
	shape->n_x_mm = shape->n_y_mm = count;
	shape->x_mm = arena_array(arena, count, sizeof(double));
	shape->y_mm = arena_array(arena, count, sizeof(double));
	shape->markers = arena_array(arena, count + 1, sizeof(uint32_t));
	for (size_t i = 0; i < count; i++) {
		const struct point point =
			recipes[kind].curve
				? recipes[kind].curve(2 * M_PI * (double)i / (double)count)
				: recipes[kind].corners[i];

		shape->x_mm[i] = point.x;
		shape->y_mm[i] = point.y;
		if (i % recipes[kind].marker_every == 0)
			shape->markers[shape->n_markers++] = (uint32_t)i;
	}
	if (shape->closed)
		shape->markers[shape->n_markers++] = 0;
	return shape;
}
