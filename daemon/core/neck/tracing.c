#include "daemon/core/neck/tracing.h"

#include "daemon/core/motion/smooth.h"

/* Of the half width: a spot that trembles on the edge makes one exit, not many. */
#define RETURN_SHARE 0.9

enum {
	PIECES_MAX = 64
};

/* The least share of a step, from `least` on, at which it is inside a circle; or infinity. */
static double entry_share(struct point from_centre, struct point step, double radius, double least)
{
	const struct point start = point_add_scaled(from_centre, step, least);
	const double a = point_dot(step, step), b = point_dot(start, step);
	const double c = point_dot(start, start) - square(radius);

	if (c <= 0)
		return least;
	return b < 0 && b * b >= a * c ? least + (-b - sqrt(b * b - a * c)) / a : INFINITY;
}

static void pass_markers(struct tracing *tracing, struct point step_mm, double dt_s)
{
	const Pb__Shape *shape = tracing->shape;
	double share = 0;

	while (tracing->markers_reached < shape->n_markers) {
		const struct point marker_mm =
			shape_point(shape, shape->markers[tracing->markers_reached]);

		share = entry_share(point_sub(tracing->last_mm, marker_mm), step_mm,
		                    shape->width_mm / 2, share);
		if (share > 1)
			return;
		tracing->marker_times_s[tracing->markers_reached++] =
			tracing->time_s + share * dt_s;
	}
}

static void add_piece(struct tracing *tracing, struct point end_mm, double length_mm, double dt_s)
{
	const double half_mm = tracing->shape->width_mm / 2;
	const double before_mm = tracing->deviation_mm;
	const double after_mm = shape_distance_mm(tracing->shape, end_mm);
	const double far_mm = fmax(before_mm, after_mm), near_mm = fmin(before_mm, after_mm);
	const double outside = far_mm <= half_mm    ? 0
	                       : near_mm >= half_mm ? 1
	                                            : (far_mm - half_mm) / (far_mm - near_mm);

	tracing->outside_mm += outside * length_mm;
	tracing->outside_s += outside * dt_s;
	tracing->deviation_mm_s += (before_mm + after_mm) / 2 * dt_s;
	tracing->max_deviation_mm = fmax(tracing->max_deviation_mm, far_mm);
	tracing->exits += after_mm > half_mm && !tracing->strayed;
	tracing->strayed = after_mm > (tracing->strayed ? RETURN_SHARE * half_mm : half_mm);
	tracing->deviation_mm = after_mm;
}

bool tracing_add(struct tracing *tracing, struct point place_mm, double dt_s)
{
	const double half_mm = tracing->shape->width_mm / 2;

	if (!tracing->joined) {
		tracing->joined = true;
		tracing->last_mm = place_mm;
		tracing->deviation_mm = shape_distance_mm(tracing->shape, place_mm);
		/* A path that begins outside has not left. */
		tracing->strayed = tracing->deviation_mm > half_mm;
		dt_s = 0;
	}

	const struct point step_mm = point_sub(place_mm, tracing->last_mm);
	const double length_mm = point_norm(step_mm);
	/* A long step may cut a corner, though both its ends are inside. */
	const int pieces = (int)clamp(ceil(8 * length_mm / half_mm), 1, PIECES_MAX);

	pass_markers(tracing, step_mm, dt_s);
	for (int i = 1; i <= pieces; i++)
		add_piece(tracing, point_add_scaled(tracing->last_mm, step_mm, (double)i / pieces),
		          length_mm / pieces, dt_s / pieces);
	smoothness_add(&tracing->smoothness, step_mm, dt_s);
	tracing->length_mm += length_mm;
	tracing->time_s += dt_s;
	tracing->last_mm = place_mm;
	return tracing->deviation_mm > half_mm;
}

void tracing_scores(const struct tracing *tracing, bool with_smoothness, struct scores *scores)
{
	const double time_s = tracing->time_s > 0 ? tracing->time_s : NAN;

	score_add(scores, "inside_percent", 100 * (1 - tracing->outside_s / time_s));
	score_add(scores, "exits", tracing->exits);
	score_add(scores, "mean_deviation_mm", tracing->deviation_mm_s / time_s);
	score_add(scores, "max_deviation_mm", tracing->max_deviation_mm);
	score_add(scores, "length_mm", tracing->length_mm);
	score_add(scores, "outside_length_mm", tracing->outside_mm);
	score_add(scores, "duration_s", tracing->time_s);
	score_add(scores, "speed_mms", tracing->length_mm / time_s);
	if (with_smoothness)
		score_add(scores, "sparc", smoothness_sparc(&tracing->smoothness));
}

void tracing_marker_scores(const struct tracing *tracing, struct scores *scores)
{
	for (size_t i = 0; i < tracing->markers_reached; i++)
		score_add(scores, arena_printf(scores->arena, "marker_%zu_s", i + 1),
		          tracing->marker_times_s[i]);
}
