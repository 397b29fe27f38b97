#include "daemon/core/spine/trail.h"

#include "daemon/core/messages/values.h"

#define SPACING_MM 1.0

void trail_add(struct trail *trail, struct vec3 place_mm, double rolled_mm)
{
	struct trail_point *points = trail->points;

	if (trail->count >= 2 &&
	    fabs(points[trail->count - 1].rolled_mm - points[trail->count - 2].rolled_mm) <
	            fmax(trail->spacing_mm, SPACING_MM))
		trail->count--;
	if (trail->count == TRAIL_POINTS_MAX) {
		trail->count /= 2;
		for (size_t i = 0; i < trail->count; i++)
			points[i] = points[2 * i];
		trail->spacing_mm = 2 * fmax(trail->spacing_mm, SPACING_MM);
	}
	points[trail->count++] = (struct trail_point){ place_mm, rolled_mm };
}

void trail_of_sweep(struct trail *trail, const struct sweep *sweep)
{
	trail->count = 0;
	trail->spacing_mm = 0;
	for (size_t i = 0; i < sweep->count; i++)
		trail_add(trail, sweep->points[i].contact_mm, sweep->points[i].smooth_mm);
}

Pb__Path *trail_message(struct arena *arena, const struct trail *trail, const struct sweep *sweep)
{
	Pb__Path *path = ARENA_NEW(arena, path);

	path->n_x_mm = path->n_y_mm = path->n_z_mm = path->n_rolled_mm = trail->count;
	path->x_mm = arena_array(arena, trail->count, sizeof(double));
	path->y_mm = arena_array(arena, trail->count, sizeof(double));
	path->z_mm = arena_array(arena, trail->count, sizeof(double));
	path->rolled_mm = arena_array(arena, trail->count, sizeof(double));
	for (size_t i = 0; i < trail->count; i++) {
		path->x_mm[i] = trail->points[i].place_mm.x;
		path->y_mm[i] = trail->points[i].place_mm.y;
		path->z_mm[i] = trail->points[i].place_mm.z;
		path->rolled_mm[i] = trail->points[i].rolled_mm;
	}
	path->landmarks_mm = arena_array(arena, sweep->landmark_count, sizeof(double));
	for (size_t i = 0; i < sweep->landmark_count; i++)
		path->landmarks_mm[path->n_landmarks_mm++] =
			sweep->points[sweep->landmarks[i]].smooth_mm;
	path->quality = quality_new(arena, sweep->quality);
	return path;
}
