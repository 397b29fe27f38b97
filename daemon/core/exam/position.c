/* Joint position error: with the eyes shut, turn away and find the starting pose again. */
#include "daemon/core/exam/planes.h"

enum {
	NEUTRAL,
	AWAY,
	BACK
};

static const char *const parts[] = { "left", "right", "flexion", "extension", NULL };

static const struct {
	enum plane plane;
	double sign;
	const char *instruction;
} ways[] = {
	{ PLANE_ROTATION, 1, N_("Shut your eyes, and turn your head to the left") },
	{ PLANE_ROTATION, -1, N_("Shut your eyes, and turn your head to the right") },
	{ PLANE_FLEXION, 1, N_("Shut your eyes, and lower your chin") },
	{ PLANE_FLEXION, -1, N_("Shut your eyes, and raise your chin") },
};

static void begin(struct exam *exam)
{
	exam_enter(exam, NEUTRAL,
	           N_("Open your eyes, look straight ahead, and remember the position"),
	           exam->trial_count ? SOUND_DONE : SOUND_NONE);
}

static double angle_deg(const struct exam *exam, struct quat pose)
{
	return ways[exam->part].sign *
	       plane_angle_deg(turn_from_neutral(exam->neck.position.neutral, pose),
	                       ways[exam->part].plane);
}

static bool step(struct exam *exam, double dt_s)
{
	const struct vec3 way =
		vec3_scale(plane_axis(ways[exam->part].plane), ways[exam->part].sign);
	double *peak_deg = &exam->neck.position.peak_deg;

	if (exam->phase == NEUTRAL) {
		if (await_neutral(exam, dt_s, &exam->neck.position.neutral)) {
			exam_enter(exam, AWAY, ways[exam->part].instruction, SOUND_GO);
			exam->cue = (struct cue){ CUE_END_OF_RANGE, vec3_scale(way, 0.6) };
		}
		return false;
	}

	const double now_deg = angle_deg(exam, exam->head->pose);

	*peak_deg = fmax(*peak_deg, now_deg);
	exam->progress = exam->phase / 3.0;
	if (exam->phase == AWAY) {
		if (await_end(exam, dt_s, now_deg, *peak_deg)) {
			exam_enter(exam, BACK,
			           N_("Eyes still shut: return to where you started, and hold"),
			           SOUND_BACK);
			exam->cue = (struct cue){ CUE_RETURN_BLIND, way };
		}
		return false;
	}
	/* Waiting at the far end is no answer. */
	if (*peak_deg - now_deg < *peak_deg / 3 && *peak_deg >= MOVED_DEG)
		return false;
	exam->neck.position.has_returned = stillness_add(&exam->stillness, exam->head->pose, dt_s);
	exam->neck.position.returned = stillness_pose(&exam->stillness);
	return exam->neck.position.has_returned;
}

static void score(struct exam *exam, struct scores *scores)
{
	const struct quat returned = exam->neck.position.returned;

	if (exam->neck.position.has_returned) {
		const struct quat turn = turn_from_neutral(exam->neck.position.neutral, returned);

		score_add(scores, "error_deg", -angle_deg(exam, returned));
		score_add(scores, "absolute_error_deg", fabs(angle_deg(exam, returned)));
		score_add(scores, "global_error_deg",
		          vec3_angle_rad(VEC3_X, quat_rotate(turn, VEC3_X)) / RAD_PER_DEG);
		score_add(scores, "roll_error_deg", plane_angle_deg(turn, PLANE_SIDE_BEND));
		score_add(scores, "right_deg", -plane_angle_deg(turn, PLANE_ROTATION));
		score_add(scores, "up_deg", -plane_angle_deg(turn, PLANE_FLEXION));
	}
	score_add(scores, "turned_deg", exam->neck.position.peak_deg);
	exam->flags |= exam->neck.position.peak_deg < MOVED_DEG ? FLAG_TOO_SHORT : 0;
}

static void sum_up(const struct exam *exam, struct scores *scores)
{
	static const char *const means[] = { "absolute_error_deg", "global_error_deg",
		                             "roll_error_deg", NULL };

	for (size_t i = 0; i < exam->plan->n_parts; i++) {
		const struct tally errors = exam_tally(exam, exam->plan->parts[i], "error_deg");

		scores->part = exam->plan->parts[i];
		score_add(scores, "constant_error_deg", tally_mean(&errors));
		score_add(scores, "variable_error_deg", tally_sd(&errors));
		for (const char *const *name = means; *name; name++) {
			const struct tally tally = exam_tally(exam, scores->part, *name);

			score_add(scores, *name, tally_mean(&tally));
		}
	}
}

const struct exam_kind position_exam = {
	.device = DEVICE_HEAD,
	.parts = parts,
	.usual_parts = 2,
	.usual_repeats = 6,
	.begin = begin,
	.step = step,
	.score = score,
	.sum_up = sum_up,
};
