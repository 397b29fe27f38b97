#include "daemon/core/spine/curve.h"

#include "daemon/core/messages/values.h"
#include "daemon/core/motion/smooth.h"
#include "daemon/core/spine/levels.h"

#define SPACING_MM 4.0
#define CHORD_MM 20.0
/* A mark higher up than this is something else. */
#define DIMPLES_SHARE_MIN 0.6

enum {
	POINTS_MAX = 512
};

static struct vec3 point_of(const Pb__Path *curve, size_t i)
{
	return (struct vec3){ curve->x_mm[i], curve->y_mm[i], curve->z_mm[i] };
}

static void append(Pb__Path *curve, struct vec3 place_mm)
{
	const size_t i = curve->n_x_mm;

	curve->rolled_mm[i] =
		i ? curve->rolled_mm[i - 1] + vec3_distance(point_of(curve, i - 1), place_mm) : 0;
	curve->x_mm[i] = place_mm.x;
	curve->y_mm[i] = place_mm.y;
	curve->z_mm[i] = place_mm.z;
	curve->n_x_mm = curve->n_y_mm = curve->n_z_mm = curve->n_rolled_mm = i + 1;
}

static size_t farthest(const struct sweep *sweep)
{
	size_t best = 0;

	for (size_t i = 1; i < sweep->count; i++)
		if (fabs(sweep->points[i].smooth_mm) > fabs(sweep->points[best].smooth_mm))
			best = i;
	return best;
}

/* Picks evenly spaced points up to the farthest, and returns their number. */
static size_t pick(const struct sweep *sweep, size_t end, struct vec3 places_mm[POINTS_MAX])
{
	const struct sweep_point *points = sweep->points;
	const double total_mm = points[end].smooth_mm;
	const size_t steps = (size_t)clamp(round(fabs(total_mm) / SPACING_MM), 1, POINTS_MAX - 1);
	size_t count = 1;

	places_mm[0] = points[0].contact_mm;
	for (size_t i = 1; i <= end; i++) {
		const double from = points[i - 1].smooth_mm / total_mm,
			     to = points[i].smooth_mm / total_mm;

		for (; count <= steps && to >= (double)count / (double)steps; count++)
			places_mm[count] =
				vec3_mix(points[i - 1].contact_mm, points[i].contact_mm,
			                 to > from ? clamp(((double)count / (double)steps - from) /
			                                           (to - from),
			                                   0, 1)
			                           : 1);
	}
	return count;
}

Pb__Path *curve_of_sweep(struct arena *arena, const struct sweep *sweep)
{
	Pb__Path *curve = ARENA_NEW(arena, path);
	struct vec3 places_mm[POINTS_MAX] = { 0 };
	const size_t end = farthest(sweep);
	const size_t count = end > 0 ? pick(sweep, end, places_mm) : 1;
	const double rolled_mm = end > 0 ? sweep->points[end].smooth_mm : 0;
	/* In flexion the end may lie higher than the start, but not by this much. */
	const bool upward = places_mm[count - 1].z - places_mm[0].z > fabs(rolled_mm) / 2;
	/* The patient's frame was found for a wheel whose x points down the back. */
	const double facing = upward == (rolled_mm < 0) ? 1 : -1;

	curve->x_mm = arena_array(arena, count, sizeof(double));
	curve->y_mm = arena_array(arena, count, sizeof(double));
	curve->z_mm = arena_array(arena, count, sizeof(double));
	curve->rolled_mm = arena_array(arena, count, sizeof(double));
	for (size_t i = 0; i < count; i++)
		append(curve, vec3_times(vec3_sub(places_mm[upward ? count - 1 - i : i],
		                                  places_mm[upward ? count - 1 : 0]),
		                         (struct vec3){ facing, facing, 1 }));

	curve->landmarks_mm = arena_array(arena, sweep->landmark_count, sizeof(double));
	for (size_t i = 0; end > 0 && i < sweep->landmark_count; i++) {
		const double share =
			clamp(sweep->points[sweep->landmarks[i]].smooth_mm / rolled_mm, 0, 1);

		curve->landmarks_mm[curve->n_landmarks_mm++] =
			(upward ? 1 - share : share) * curve_length_mm(curve);
	}
	curve->quality = quality_new(arena, sweep->quality);
	return curve;
}

double curve_length_mm(const Pb__Path *curve)
{
	return curve->rolled_mm[curve->n_rolled_mm - 1];
}

struct vec3 curve_at(const Pb__Path *curve, double along_mm)
{
	const double *rolled_mm = curve->rolled_mm;

	for (size_t i = 1; i < curve->n_rolled_mm; i++)
		if (rolled_mm[i] >= along_mm && rolled_mm[i] > rolled_mm[i - 1])
			return vec3_mix(point_of(curve, i - 1), point_of(curve, i),
			                fmax(along_mm - rolled_mm[i - 1], 0) /
			                        (rolled_mm[i] - rolled_mm[i - 1]));
	return point_of(curve, curve->n_rolled_mm - 1);
}

struct vec3 curve_upward(const Pb__Path *curve, double along_mm)
{
	return vec3_sub(curve_at(curve, along_mm - CHORD_MM / 2),
	                curve_at(curve, along_mm + CHORD_MM / 2));
}

double curve_dimples_mm(const Pb__Path *curve, bool *marked)
{
	const double usual_mm = DIMPLES_SHARE * curve_length_mm(curve);
	double best_mm = INFINITY;

	for (size_t i = 0; i < curve->n_landmarks_mm; i++) {
		const double mark_mm = curve->landmarks_mm[i];

		if (mark_mm > DIMPLES_SHARE_MIN * curve_length_mm(curve) &&
		    fabs(mark_mm - usual_mm) < fabs(best_mm - usual_mm))
			best_mm = mark_mm;
	}
	*marked = isfinite(best_mm);
	return *marked ? best_mm : usual_mm;
}
