#include "clients/viewer/console/sketch.h"

enum {
	UNDO_STEPS = 200
};

void sketch_remember(struct sketch *sketch)
{
	g_queue_clear_full(&sketch->undone, g_free);
	g_queue_push_head(&sketch->past, g_memdup2(&sketch->now, sizeof(sketch->now)));
	if (sketch->past.length > UNDO_STEPS)
		g_free(g_queue_pop_tail(&sketch->past));
}

static void travel(struct sketch *sketch, GQueue *from, GQueue *to)
{
	g_autofree struct sketch_state *state = g_queue_pop_head(from);

	if (!state)
		return;
	g_queue_push_head(to, g_memdup2(&sketch->now, sizeof(sketch->now)));
	sketch->now = *state;
}

void sketch_undo(struct sketch *sketch)
{
	travel(sketch, &sketch->past, &sketch->undone);
}

void sketch_redo(struct sketch *sketch)
{
	travel(sketch, &sketch->undone, &sketch->past);
}

void sketch_insert(struct sketch *sketch, size_t index, struct point place_mm)
{
	struct sketch_point *at = &sketch->now.points[index];

	if (sketch->now.count == SHAPE_POINTS_MAX)
		return;
	memmove(at + 1, at, (sketch->now.count++ - index) * sizeof(*at));
	*at = (struct sketch_point){ place_mm };
}

void sketch_remove(struct sketch *sketch, size_t index)
{
	struct sketch_point *at = &sketch->now.points[index];

	memmove(at, at + 1, (--sketch->now.count - index) * sizeof(*at));
}

int sketch_point_near(const struct sketch *sketch, struct point place_mm, double within_mm)
{
	int nearest = -1;

	for (size_t i = 0; i < sketch->now.count; i++)
		if (point_distance(sketch->now.points[i].place_mm, place_mm) < within_mm) {
			within_mm = point_distance(sketch->now.points[i].place_mm, place_mm);
			nearest = (int)i;
		}
	return nearest;
}

void sketch_load(struct sketch *sketch, const Pb__Shape *shape)
{
	sketch->now.count = shape->n_x_mm;
	sketch->now.closed = shape->closed;
	sketch->now.width_mm = shape->width_mm > 0 ? shape->width_mm : sketch->now.width_mm;
	for (size_t i = 0; i < shape->n_x_mm; i++)
		sketch->now.points[i] = (struct sketch_point){ shape_point(shape, i) };
	for (size_t i = 0; i < shape->n_markers; i++)
		sketch->now.points[shape->markers[i]].is_marker = true;
}

Pb__Shape *sketch_shape(const struct sketch *sketch, struct arena *arena)
{
	const struct sketch_state *now = &sketch->now;
	Pb__Shape *shape = ARENA_NEW(arena, shape);

	shape->width_mm = now->width_mm;
	shape->closed = now->closed;
	shape->n_x_mm = shape->n_y_mm = now->count;
	shape->x_mm = arena_array(arena, now->count, sizeof(double));
	shape->y_mm = arena_array(arena, now->count, sizeof(double));
	shape->markers = arena_array(arena, now->count + 1, sizeof(uint32_t));
	for (size_t i = 0; i < now->count; i++) {
		shape->x_mm[i] = now->points[i].place_mm.x;
		shape->y_mm[i] = now->points[i].place_mm.y;
		if (now->points[i].is_marker)
			shape->markers[shape->n_markers++] = (uint32_t)i;
	}
	if (now->closed && now->count > 0 && now->points[0].is_marker)
		shape->markers[shape->n_markers++] = 0;
	return shape;
}
