#include "daemon/core/exam/stillness.h"

#include "daemon/core/motion/smooth.h"
#include "daemon/core/neck/screen.h"
#include "proto/common/sample.h"

#define HOLD_S 1.0
#define TOLERANCE_DEG 0.8
#define TOLERANCE_MAX_DEG 5.0
#define PATIENCE_S 5.0
#define TOLERANCE_DEG_PER_S 0.3

bool stillness_add(struct stillness *stillness, struct quat pose, double dt_s)
{
	const double tolerance_deg =
		clamp(TOLERANCE_DEG + (stillness->waited_s - PATIENCE_S) * TOLERANCE_DEG_PER_S,
	              TOLERANCE_DEG, TOLERANCE_MAX_DEG);
	const struct vec3 off_rad = quat_to_turn(quat_mul(pose, quat_inverse(stillness->anchor)));

	if (stillness->waited_s == 0 || vec3_norm(off_rad) > tolerance_deg * RAD_PER_DEG)
		*stillness = (struct stillness){ .anchor = pose, .waited_s = stillness->waited_s };
	stillness->waited_s += dt_s;
	if (stillness->held_s >= HOLD_S / 2) {
		stillness->sum_rad = vec3_add_scaled(stillness->sum_rad, off_rad, dt_s);
		stillness->summed_s += dt_s;
	}
	stillness->held_s += dt_s;
	return stillness->summed_s >= HOLD_S / 2;
}

struct quat stillness_pose(const struct stillness *stillness)
{
	const double share = stillness->summed_s > 0 ? 1 / stillness->summed_s : 0;

	return quat_mul(quat_from_turn(vec3_scale(stillness->sum_rad, share)), stillness->anchor);
}

struct quat turn_from_neutral(struct quat neutral, struct quat pose)
{
	const struct quat world_from_patient = quat_about_z(screen_facing_rad(neutral));

	return quat_mul(quat_inverse(world_from_patient),
	                quat_mul(quat_mul(pose, quat_inverse(neutral)), world_from_patient));
}
