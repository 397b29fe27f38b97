#include "daemon/core/exam/planes.h"

#define READING_S 1.0
#define TURNED_BACK_DEG 8.0
/* A neck that hardly moves this way must not hold up the exam. */
#define STUCK_S 8.0

double plane_angle_deg(struct quat from_neutral, enum plane plane)
{
	const struct vec3 ahead = quat_rotate(from_neutral, VEC3_X);

	if (plane == PLANE_SIDE_BEND)
		return head_angles_of(from_neutral).side_bend_deg;
	return atan2(plane == PLANE_ROTATION ? ahead.y : -ahead.z, ahead.x) / RAD_PER_DEG;
}

struct vec3 plane_axis(enum plane plane)
{
	return plane == PLANE_ROTATION ? VEC3_Z : plane == PLANE_FLEXION ? VEC3_Y : VEC3_X;
}

bool await_neutral(struct exam *exam, double dt_s, struct quat *neutral)
{
	exam->cue = (struct cue){ CUE_POSE };
	if (exam->phase_s < READING_S || !stillness_add(&exam->stillness, exam->head->pose, dt_s))
		return false;
	*neutral = stillness_pose(&exam->stillness);
	exam->measuring = true;
	return true;
}

bool await_end(struct exam *exam, double dt_s, double angle_deg, double peak_deg)
{
	const bool held = stillness_add(&exam->stillness, exam->head->pose, dt_s);

	if (peak_deg < MOVED_DEG)
		return held && exam->phase_s > STUCK_S;
	return held || peak_deg - angle_deg > TURNED_BACK_DEG;
}
