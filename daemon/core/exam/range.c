/* Range of motion. A trial is one full cycle in one plane: to one end, the other, and back. */
#include "daemon/core/exam/planes.h"

#define STEEP_DEG 70.0

enum {
	NEUTRAL,
	FIRST_SIDE,
	SECOND_SIDE,
	HOME
};

static const char *const parts[] = { "rotation", "flexion", "side_bend", NULL };

static const struct {
	/* Of the angle, on the first side. */
	double sign;
	const char *instructions[2], *names[2], *off_plane;
} planes[PLANES] = {
	{ 1,
	  { N_("Turn your head to the left, as far as you can"),
	    N_("Now to the right, as far as you can") },
	  { "left_deg", "right_deg" },
	  "off_plane_rotation_deg" },
	{ 1,
	  { N_("Lower your chin to your chest, as far as you can"),
	    N_("Now look up, as far as you can") },
	  { "forward_deg", "backward_deg" },
	  "off_plane_flexion_deg" },
	{ -1,
	  { N_("Bring your left ear towards your shoulder"),
	    N_("Now your right ear towards your shoulder") },
	  { "left_deg", "right_deg" },
	  "off_plane_side_bend_deg" },
};

static void begin(struct exam *exam)
{
	exam_enter(exam, NEUTRAL, N_("Look straight ahead, and hold still"), SOUND_NONE);
}

static void ask_for(struct exam *exam, int side)
{
	exam_enter(exam, FIRST_SIDE + side, planes[exam->part].instructions[side], SOUND_GO);
	exam->cue = (struct cue){ CUE_END_OF_RANGE,
		                  vec3_scale(plane_axis(exam->part),
		                             planes[exam->part].sign * (side ? -1 : 1)) };
}

static void measure(struct exam *exam, struct quat turn, double angle_deg)
{
	const struct head_angles all = head_angles_of(turn);
	const double all_deg[PLANES] = { all.rotation_deg, all.flexion_deg, all.side_bend_deg };
	double *peak_deg = exam->neck.range.peak_deg, *off_deg = exam->neck.range.off_plane_deg;

	peak_deg[0] = fmax(peak_deg[0], angle_deg);
	peak_deg[1] = fmax(peak_deg[1], -angle_deg);
	/* Looking straight up or down, rotation and side bend cannot be told apart. */
	for (int plane = 0; plane < PLANES && fabs(all.flexion_deg) < STEEP_DEG; plane++)
		off_deg[plane] = fmax(off_deg[plane], fabs(all_deg[plane]));
	exam->neck.range.peak_speed_dps =
		fmax(exam->neck.range.peak_speed_dps,
	             vec3_norm(exam->head->motion.fusion.rate_rads) / RAD_PER_DEG);
}

static bool step(struct exam *exam, double dt_s)
{
	if (exam->phase == NEUTRAL) {
		if (await_neutral(exam, dt_s, &exam->neck.range.neutral))
			ask_for(exam, 0);
		return false;
	}

	const struct quat turn = turn_from_neutral(exam->neck.range.neutral, exam->head->pose);
	const double angle_deg = planes[exam->part].sign * plane_angle_deg(turn, exam->part);
	const double *peak_deg = exam->neck.range.peak_deg;

	measure(exam, turn, angle_deg);
	exam->progress = exam->phase / 4.0;
	if (exam->phase == FIRST_SIDE && await_end(exam, dt_s, angle_deg, peak_deg[0])) {
		ask_for(exam, 1);
	} else if (exam->phase == SECOND_SIDE && await_end(exam, dt_s, -angle_deg, peak_deg[1])) {
		exam_enter(exam, HOME, N_("Come back to the middle"), SOUND_BACK);
		exam->cue = (struct cue){ CUE_POSE };
	}
	return exam->phase == HOME && -angle_deg < fmax(MOVED_DEG, peak_deg[1] / 4);
}

static void score_live(const struct exam *exam, struct scores *scores)
{
	const double *peak_deg = exam->neck.range.peak_deg;
	const bool both = exam->phase == HOME || peak_deg[1] > MOVED_DEG;

	score_add(scores, planes[exam->part].names[0], peak_deg[0]);
	score_add(scores, planes[exam->part].names[1], both ? peak_deg[1] : NAN);
	score_add(scores, "total_deg", both ? peak_deg[0] + peak_deg[1] : NAN);
	for (int plane = 0; plane < PLANES; plane++)
		if (plane != exam->part)
			score_add(scores, planes[plane].off_plane,
			          exam->neck.range.off_plane_deg[plane]);
	score_add(scores, "peak_speed_dps", exam->neck.range.peak_speed_dps);
}

const struct exam_kind range_exam = {
	.device = DEVICE_HEAD,
	.parts = parts,
	.usual_parts = PLANES,
	.usual_repeats = 3,
	.begin = begin,
	.step = step,
	.score_live = score_live,
};
