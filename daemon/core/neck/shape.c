#include "daemon/core/neck/shape.h"

#include <string.h>

#include "daemon/core/motion/smooth.h"
#include "proto/common/utf8.h"

bool shape_check(const Pb__Shape *shape, struct problem *problem)
{
	if (strlen(shape->name) > SHAPE_NAME_MAX || !utf8_valid(shape->name))
		return problem_set(problem, "a shape's name is text of at most %d bytes",
		                   SHAPE_NAME_MAX);
	if (shape->n_x_mm != shape->n_y_mm || shape->n_x_mm < 2 || shape->n_x_mm > SHAPE_POINTS_MAX)
		return problem_set(problem, "a shape has from 2 to %d points", SHAPE_POINTS_MAX);
	for (size_t i = 0; i < shape->n_x_mm; i++)
		if (!(point_norm(shape_point(shape, i)) <= SHAPE_REACH_MAX_MM))
			return problem_set(problem, "point %zu is more than %.0f m from the centre",
			                   i + 1, SHAPE_REACH_MAX_MM / 1000);
	if (!(shape_length_mm(shape) >= 1))
		return problem_set(problem, "the shape is less than a millimetre long");
	if (!(shape->width_mm >= 0.1 && shape->width_mm <= 5000))
		return problem_set(problem, "width_mm must be from 0.1 to 5000");
	if (shape->n_markers > SHAPE_MARKERS_MAX)
		return problem_set(problem, "a shape has at most %d markers", SHAPE_MARKERS_MAX);
	for (size_t i = 0; i < shape->n_markers; i++)
		if (shape->markers[i] >= shape->n_x_mm)
			return problem_set(problem,
			                   "marker %u is no point; they count from 0 to %zu",
			                   shape->markers[i], shape->n_x_mm - 1);
	return true;
}

size_t shape_segments(const Pb__Shape *shape)
{
	return shape->closed ? shape->n_x_mm : shape->n_x_mm - 1;
}

struct point shape_point(const Pb__Shape *shape, size_t index)
{
	const size_t i = index < shape->n_x_mm ? index : 0;

	return (struct point){ shape->x_mm[i], shape->y_mm[i] };
}

static double segment_mm(const Pb__Shape *shape, size_t i)
{
	return point_distance(shape_point(shape, i), shape_point(shape, i + 1));
}

double shape_length_mm(const Pb__Shape *shape)
{
	double length_mm = 0;

	for (size_t i = 0; i < shape_segments(shape); i++)
		length_mm += segment_mm(shape, i);
	return length_mm;
}

struct point shape_at(const Pb__Shape *shape, double along_mm)
{
	for (size_t i = 0; i < shape_segments(shape); i++) {
		const double length_mm = segment_mm(shape, i);

		if (along_mm < length_mm && length_mm > 0)
			return point_mix(shape_point(shape, i), shape_point(shape, i + 1),
			                 fmax(along_mm, 0) / length_mm);
		along_mm -= length_mm;
	}
	return shape_point(shape, shape_segments(shape));
}

struct box shape_box(const Pb__Shape *shape)
{
	struct box box = { shape_point(shape, 0), shape_point(shape, 0) };

	for (size_t i = 1; i < shape->n_x_mm; i++) {
		box.low = (struct point){ fmin(box.low.x, shape->x_mm[i]),
			                  fmin(box.low.y, shape->y_mm[i]) };
		box.high = (struct point){ fmax(box.high.x, shape->x_mm[i]),
			                   fmax(box.high.y, shape->y_mm[i]) };
	}
	return box;
}

void shape_resize(Pb__Shape *shape, double size_mm)
{
	const struct box box = shape_box(shape);
	const struct point centre = point_mix(box.low, box.high, 0.5);
	const double scale = size_mm / fmax(box.high.x - box.low.x, box.high.y - box.low.y);

	for (size_t i = 0; i < shape->n_x_mm; i++) {
		shape->x_mm[i] = (shape->x_mm[i] - centre.x) * scale;
		shape->y_mm[i] = (shape->y_mm[i] - centre.y) * scale;
	}
}

/* The share of a segment, within limits, at which it comes nearest. Returns the distance squared.
 */
static double approach(const Pb__Shape *shape, size_t i, struct point place_mm, double low,
                       double high, double *share)
{
	const struct point start = shape_point(shape, i);
	const struct point run = point_sub(shape_point(shape, i + 1), start);
	const double run_mm2 = point_dot(run, run);

	*share = clamp(run_mm2 > 0 ? point_dot(point_sub(place_mm, start), run) / run_mm2 : 0, low,
	               high);

	const struct point off = point_sub(place_mm, point_add_scaled(start, run, *share));

	return point_dot(off, off);
}

double shape_distance_mm(const Pb__Shape *shape, struct point place_mm)
{
	double least_mm2 = INFINITY, share;

	for (size_t i = 0; i < shape_segments(shape); i++)
		least_mm2 = fmin(least_mm2, approach(shape, i, place_mm, 0, 1, &share));
	return sqrt(least_mm2);
}

double shape_nearest_mm(const Pb__Shape *shape, struct point place_mm, double from_mm, double to_mm)
{
	double least_mm2 = INFINITY, nearest_mm = fmax(from_mm, 0), start_mm = 0, share;

	for (size_t i = 0; i < shape_segments(shape) && start_mm <= to_mm; i++) {
		const double length_mm = segment_mm(shape, i);

		if (length_mm > 0 && start_mm + length_mm >= from_mm) {
			const double off_mm2 = approach(
				shape, i, place_mm, fmax((from_mm - start_mm) / length_mm, 0),
				fmin((to_mm - start_mm) / length_mm, 1), &share);

			/* Where a shape runs back over itself, the later pass counts. */
			if (off_mm2 <= least_mm2 + 1e-9) {
				least_mm2 = off_mm2;
				nearest_mm = start_mm + share * length_mm;
			}
		}
		start_mm += length_mm;
	}
	return nearest_mm;
}
