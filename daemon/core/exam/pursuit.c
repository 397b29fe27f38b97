/* Keep the spot on a target whose path is a sum of waves, drawn from the plan's seed. */
#include "daemon/core/exam/kind.h"
#include "daemon/core/exam/plan.h"
#include "proto/common/random.h"

/* The target gathers speed over about this long. */
#define RUN_UP_S 1.0

static void begin(struct exam *exam)
{
	/* Roughly the target's mean speed. */
	static const double speeds_dps[LEVELS] = { 2, 3.5, 6 };
	static const double shares[PURSUIT_WAVES] = { 0.55, 0.3, 0.15 };
	const Pb__ExamPlan *plan = exam->plan;
	const double speed_mms = plan->distance_mm * speeds_dps[plan->level - 1] * RAD_PER_DEG;
	const double half_mm[2] = { 0.4 * plan->area_width_mm, 0.4 * plan->area_height_mm };
	uint64_t random = (uint64_t)plan->seed << 8 | exam->slot;

	for (int axis = 0; axis < 2; axis++)
		for (int i = 0; i < PURSUIT_WAVES; i++) {
			const double size_mm = shares[i] * half_mm[axis];

			exam->neck.pursuit.size_mm[axis][i] =
				random_next(&random) & 1 ? size_mm : -size_mm;
			exam->neck.pursuit.rate_rads[axis][i] =
				random_between(&random, 0.45, 0.75) * speed_mms / size_mm;
		}
}

static struct point path_at(const struct exam *exam, double t_s)
{
	const double eased_s = t_s - RUN_UP_S * (1 - exp(-t_s / RUN_UP_S));
	double place_mm[2] = { 0 };

	for (int axis = 0; axis < 2; axis++)
		for (int i = 0; i < PURSUIT_WAVES; i++)
			place_mm[axis] += exam->neck.pursuit.size_mm[axis][i] *
			                  sin(exam->neck.pursuit.rate_rads[axis][i] * eased_s);
	return (struct point){ place_mm[0], place_mm[1] };
}

static bool step(struct exam *exam, double dt_s)
{
	const struct point target_mm = path_at(exam, exam->trial_s);
	const struct point off_mm = point_sub(exam_spot(exam), target_mm);
	const struct point velocity_mms =
		point_add_scaled((struct point){ 0 }, point_sub(target_mm, exam->target.place_mm),
	                         dt_s > 0 ? 1 / dt_s : 0);
	const double lead = point_dot(off_mm, velocity_mms);

	if (exam->phase == 0)
		exam_enter(exam, 1, N_("Keep the spot in the ring as it moves"), SOUND_GO);
	exam_aim(exam, target_mm);
	exam->outside = point_norm(off_mm) > exam->target.radius_mm;
	*(!exam->outside ? &exam->neck.pursuit.on_s
	  : lead > 0     ? &exam->neck.pursuit.ahead_s
	                 : &exam->neck.pursuit.behind_s) += dt_s;
	exam->neck.pursuit.error_mm_s += point_norm(off_mm) * dt_s;
	exam->neck.pursuit.lead_mm2_s += lead * dt_s;
	exam->neck.pursuit.speed_mm2_s += point_dot(velocity_mms, velocity_mms) * dt_s;
	exam->progress = exam->trial_s / exam->plan->duration_s;
	return exam->progress >= 1;
}

static void score_live(const struct exam *exam, struct scores *scores)
{
	const double error_mm = exam->neck.pursuit.error_mm_s / exam->trial_s;

	score_add(scores, "on_target_percent", 100 * exam->neck.pursuit.on_s / exam->trial_s);
	score_add(scores, "behind_percent", 100 * exam->neck.pursuit.behind_s / exam->trial_s);
	score_add(scores, "ahead_percent", 100 * exam->neck.pursuit.ahead_s / exam->trial_s);
	score_add(scores, "mean_error_deg", atan(error_mm / exam->plan->distance_mm) / RAD_PER_DEG);
	score_add(scores, "mean_error_mm", error_mm);
	score_add(scores, "lag_s", -exam->neck.pursuit.lead_mm2_s / exam->neck.pursuit.speed_mm2_s);
}

const struct exam_kind pursuit_exam = {
	.device = DEVICE_HEAD,
	.on_screen = true,
	.usual_repeats = 1,
	.usual_duration_s = 30,
	.begin = begin,
	.step = step,
	.score_live = score_live,
};
