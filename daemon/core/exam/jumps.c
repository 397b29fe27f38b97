/* Jump to targets that appear at seeded places, and rest on each. */
#include <string.h>

#include "daemon/core/exam/kind.h"
#include "proto/common/random.h"

#define DWELL_S 0.5

enum {
	JUMPS = 10,
	NEW_TARGET = 1,
};

static void begin(struct exam *exam)
{
	exam->neck.jumps.random = (uint64_t)exam->plan->seed << 8 | exam->slot;
}

static void show_next(struct exam *exam)
{
	const Pb__ExamPlan *plan = exam->plan;
	uint64_t *random = &exam->neck.jumps.random;
	const struct point last_mm = exam->target.place_mm;
	struct point place_mm;

	do {
		place_mm.x = random_between(random, -0.4, 0.4) * plan->area_width_mm;
		place_mm.y = random_between(random, -0.4, 0.4) * plan->area_height_mm;
	} while (point_distance(place_mm, last_mm) < plan->area_width_mm / 4);
	exam_aim(exam, place_mm);
	exam->neck.jumps.from_mm = exam->neck.jumps.last_mm = exam_spot(exam);
	exam->neck.jumps.jump_s = exam->neck.jumps.on_s = 0;
	exam->neck.jumps.path_mm = exam->neck.jumps.overshoot_mm = 0;
	exam->neck.jumps.reaction_s = NAN;
	memset(&exam->neck.jumps.smoothness, 0, sizeof(struct smoothness));
}

static void count_hit(struct exam *exam)
{
	const double distance_mm = point_distance(exam->neck.jumps.from_mm, exam->target.place_mm);
	const double time_s = exam->neck.jumps.jump_s - exam->neck.jumps.on_s;

	exam->neck.jumps.hits++;
	tally_add(&exam->neck.jumps.times_s, time_s);
	tally_add(&exam->neck.jumps.reactions_s, exam->neck.jumps.reaction_s);
	tally_add(&exam->neck.jumps.overshoots_mm, exam->neck.jumps.overshoot_mm);
	tally_add(&exam->neck.jumps.straightness,
	          point_distance(exam->neck.jumps.from_mm, exam_spot(exam)) /
	                  exam->neck.jumps.path_mm);
	tally_add(&exam->neck.jumps.bits,
	          log2(1 + distance_mm / (2 * exam->target.radius_mm)) / time_s);
	tally_add(&exam->neck.jumps.sparcs, smoothness_sparc(&exam->neck.jumps.smoothness));
}

static void follow(struct exam *exam, double dt_s)
{
	const struct point spot_mm = exam_spot(exam),
			   step_mm = point_sub(spot_mm, exam->neck.jumps.last_mm);
	const struct point way_mm = point_sub(exam->target.place_mm, exam->neck.jumps.from_mm);
	const struct point off_mm = point_sub(spot_mm, exam->target.place_mm);

	exam->neck.jumps.jump_s += dt_s;
	exam->neck.jumps.path_mm += point_norm(step_mm);
	exam->neck.jumps.last_mm = spot_mm;
	exam->neck.jumps.overshoot_mm =
		fmax(exam->neck.jumps.overshoot_mm, point_dot(off_mm, way_mm) / point_norm(way_mm));
	exam->neck.jumps.on_s =
		point_norm(off_mm) <= exam->target.radius_mm ? exam->neck.jumps.on_s + dt_s : 0;
	if (isnan(exam->neck.jumps.reaction_s) &&
	    point_distance(spot_mm, exam->neck.jumps.from_mm) > exam->target.radius_mm)
		exam->neck.jumps.reaction_s = exam->neck.jumps.jump_s;
	smoothness_add(&exam->neck.jumps.smoothness, step_mm, dt_s);
}

static bool step(struct exam *exam, double dt_s)
{
	if (exam->phase == 0) {
		exam_enter(exam, NEW_TARGET,
		           N_("Move to each ring quickly, and hold the spot there"), SOUND_GO);
		show_next(exam);
		return false;
	}
	exam_aim(exam, exam->target.place_mm);
	follow(exam, dt_s);
	if (exam->neck.jumps.on_s >= DWELL_S)
		count_hit(exam);
	else if (exam->neck.jumps.jump_s < exam->plan->duration_s)
		return false;
	exam->progress = (double)++exam->neck.jumps.done / JUMPS;
	if (exam->neck.jumps.done < JUMPS)
		show_next(exam);
	return exam->neck.jumps.done == JUMPS;
}

static void score_live(const struct exam *exam, struct scores *scores)
{
	score_add(scores, "mean_time_s", tally_mean(&exam->neck.jumps.times_s));
	score_add(scores, "reaction_s", tally_mean(&exam->neck.jumps.reactions_s));
	score_add(scores, "overshoot_deg",
	          atan(tally_mean(&exam->neck.jumps.overshoots_mm) / exam->plan->distance_mm) /
	                  RAD_PER_DEG);
	score_add(scores, "straightness_percent", 100 * tally_mean(&exam->neck.jumps.straightness));
	score_add(scores, "throughput_bps", tally_mean(&exam->neck.jumps.bits));
	score_add(scores, "sparc", tally_mean(&exam->neck.jumps.sparcs));
	score_add(scores, "targets_hit", exam->neck.jumps.hits);
	score_add(scores, "targets_missed", exam->neck.jumps.done - exam->neck.jumps.hits);
}

const struct exam_kind jumps_exam = {
	.device = DEVICE_HEAD,
	.on_screen = true,
	.usual_repeats = 1,
	.usual_duration_s = 10,
	.begin = begin,
	.step = step,
	.score_live = score_live,
};
