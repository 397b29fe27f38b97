/* Cover as much of the screen as the neck allows. What counts is the convex hull of the path. */
#include "daemon/core/exam/kind.h"
#include "daemon/core/motion/smooth.h"

static struct point direction(int i)
{
	return (struct point){ cos(2 * M_PI * i / REACH_DIRECTIONS),
		               sin(2 * M_PI * i / REACH_DIRECTIONS) };
}

static void begin(struct exam *exam)
{
	exam->target.place_mm = (struct point){ 0, 0 };
}

static bool step(struct exam *exam, double dt_s)
{
	const Pb__ExamPlan *plan = exam->plan;
	const struct point half_mm = { plan->area_width_mm / 2, plan->area_height_mm / 2 };
	const struct point spot_mm = { clamp(exam_spot(exam).x, -half_mm.x, half_mm.x),
		                       clamp(exam_spot(exam).y, -half_mm.y, half_mm.y) };

	(void)dt_s;
	if (exam->phase == 0)
		exam_enter(exam, 1,
		           N_("Take the spot round the edge of the screen, as far out as you can"),
		           SOUND_GO);
	for (int i = 0; i < REACH_DIRECTIONS; i++)
		if (point_dot(point_sub(spot_mm, exam->neck.reach_mm[i]), direction(i)) > 0)
			exam->neck.reach_mm[i] = spot_mm;
	exam->progress = exam->trial_s / plan->duration_s;

	const double angle_rad = 2.4 * M_PI * exam->progress;

	exam_aim(exam, (struct point){ half_mm.x * clamp(2 * cos(angle_rad), -1.05, 1.05),
	                               half_mm.y * clamp(2 * sin(angle_rad), -1.05, 1.05) });
	exam->target.radius_mm = 0;
	return exam->progress >= 1;
}

static void score_live(const struct exam *exam, struct scores *scores)
{
	static const char *const sides[] = { "right_deg", "up_deg", "left_deg", "down_deg" };
	const struct point *hull_mm = exam->neck.reach_mm;
	const Pb__ExamPlan *plan = exam->plan;
	double area_mm2 = 0;

	for (int i = 0; i < REACH_DIRECTIONS; i++) {
		const struct point next_mm = hull_mm[(i + 1) % REACH_DIRECTIONS];

		area_mm2 += (hull_mm[i].x * next_mm.y - hull_mm[i].y * next_mm.x) / 2;
	}
	score_add(scores, "covered_percent",
	          100 * area_mm2 / (plan->area_width_mm * plan->area_height_mm));
	for (int i = 0; i < REACH_DIRECTIONS; i += REACH_DIRECTIONS / 4)
		score_add(scores, sides[i / (REACH_DIRECTIONS / 4)],
		          atan(point_dot(hull_mm[i], direction(i)) / plan->distance_mm) /
		                  RAD_PER_DEG);
}

const struct exam_kind reach_exam = {
	.device = DEVICE_HEAD,
	.on_screen = true,
	.usual_repeats = 1,
	.usual_duration_s = 20,
	.begin = begin,
	.step = step,
	.score_live = score_live,
};
