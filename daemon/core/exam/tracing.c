/* Steer the spot along a corridor, from its start to its end. */
#include "daemon/core/exam/kind.h"
#include "daemon/core/exam/plan.h"

/* The simulated patient looks this far ahead, and so cuts corners. */
#define LOOK_AHEAD_DEG 1.5

static bool fits(const Pb__ExamPlan *plan, struct problem *problem)
{
	const struct box box = shape_box(plan->shape);
	const double wide_mm = 2 * fmax(-box.low.x, box.high.x),
		     high_mm = 2 * fmax(-box.low.y, box.high.y);

	return (wide_mm <= plan->area_width_mm + 1 && high_mm <= plan->area_height_mm + 1) ||
	       problem_set(problem,
	                   "the shape takes %.0f by %.0f mm, and the screen has %.0f by %.0f; "
	                   "choose a smaller size",
	                   wide_mm, high_mm, plan->area_width_mm, plan->area_height_mm);
}

static bool resolve(Pb__ExamPlan *plan, struct arena *arena, struct problem *problem)
{
	static const double widths_deg[LEVELS] = { 1.6, 1.0, 0.6 };
	const bool built_in = !plan->shape || plan->shape->n_x_mm == 0;
	const char *name = plan->shape && *plan->shape->name ? plan->shape->name : "zigzag";

	if (built_in)
		plan->shape = shape_new(arena, name);
	if (!plan->shape)
		return problem_set(problem, "there is no built-in shape \"%.40s\"", name);
	if (plan->width_mm > 0)
		plan->shape->width_mm = plan->width_mm;
	if (plan->shape->width_mm == 0)
		plan->shape->width_mm =
			round(plan->distance_mm * widths_deg[plan->level - 1] * RAD_PER_DEG);
	plan->width_mm = plan->shape->width_mm;
	if (!shape_check(plan->shape, problem))
		return false;
	if (built_in && plan->size_mm == 0) {
		const struct box box = shape_box(plan->shape);

		plan->size_mm = round(0.6 * fmin(plan->area_width_mm,
		                                 plan->area_height_mm * (box.high.x - box.low.x) /
		                                         fmax(box.high.y - box.low.y, 1)));
	}
	if (plan->size_mm > 0)
		shape_resize(plan->shape, plan->size_mm);
	plan->target_radius_mm = plan->width_mm / 2;
	return fits(plan, problem);
}

static void begin(struct exam *exam)
{
	exam->neck.tracing.scorer.shape = exam->plan->shape;
	exam->neck.tracing.length_mm = shape_length_mm(exam->plan->shape);
	exam->target.place_mm = shape_point(exam->plan->shape, 0);
}

static bool step(struct exam *exam, double dt_s)
{
	const Pb__Shape *shape = exam->plan->shape;
	struct tracing *scorer = &exam->neck.tracing.scorer;
	const double length_mm = exam->neck.tracing.length_mm;
	double *along_mm = &exam->neck.tracing.along_mm;
	/* Only near the present place, since a shape may cross itself or end where it starts. */
	const double window_mm = fmin(fmax(4 * shape->width_mm, length_mm / 20), length_mm / 4);
	const struct point spot_mm = exam_spot(exam);

	if (exam->phase == 0) {
		exam_enter(exam, 1, N_("Follow the path to its end"), SOUND_GO);
		scorer->joined = false;
	}
	exam->outside = tracing_add(scorer, spot_mm, dt_s);
	*along_mm =
		fmax(*along_mm, shape_nearest_mm(shape, spot_mm, *along_mm, *along_mm + window_mm));
	exam->progress = *along_mm / length_mm;
	exam_aim(exam, shape_at(shape, *along_mm + exam->plan->distance_mm * LOOK_AHEAD_DEG *
	                                                   RAD_PER_DEG));

	/* The ring comes back to show a patient who is lost where the path goes on. */
	exam->target.radius_mm = point_distance(spot_mm, shape_at(shape, *along_mm)) > window_mm
	                                 ? shape->width_mm / 2
	                                 : 0;
	if (*along_mm >= length_mm - fmin(shape->width_mm, window_mm) &&
	    point_distance(spot_mm, shape_at(shape, length_mm)) <= shape->width_mm / 2)
		return true;
	exam->flags |= exam->trial_s >= exam->plan->duration_s ? FLAG_UNFINISHED : 0;
	return exam->trial_s >= exam->plan->duration_s;
}

static void score_live(const struct exam *exam, struct scores *scores)
{
	tracing_scores(&exam->neck.tracing.scorer, false, scores);
}

static void score(struct exam *exam, struct scores *scores)
{
	const struct tracing *scorer = &exam->neck.tracing.scorer;

	tracing_scores(scorer, true, scores);
	score_add(scores, "mean_deviation_deg",
	          atan(scorer->deviation_mm_s / scorer->time_s / exam->plan->distance_mm) /
	                  RAD_PER_DEG);
	tracing_marker_scores(scorer, scores);
}

const struct exam_kind tracing_exam = {
	.device = DEVICE_HEAD,
	.on_screen = true,
	.usual_repeats = 1,
	.usual_duration_s = 900,
	.resolve = resolve,
	.begin = begin,
	.step = step,
	.score = score,
	.score_live = score_live,
};
