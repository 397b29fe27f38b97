#include "daemon/core/neck/paper.h"

#include "daemon/core/motion/smooth.h"

/* The paper gives no figure for its filters. */
#define BLEND_S 2.0

void neck_paper_update(struct neck_paper *paper, const struct sample *sample, double dt_s)
{
	const struct vec3 accel = sample->accel_ms2;

	if (vec3_within(sample->gyro_rads, GYRO_MAX_RADS)) {
		const struct vec3 rate_rads = vec3_sub(sample->gyro_rads, paper->bias_rads);

		if (paper->age_s >= NECK_PAPER_REST_S) {
			paper->heading_rad = wrap_rad(paper->heading_rad + rate_rads.z * dt_s);
			paper->elevation_rad -= rate_rads.y * dt_s;
		} else if (dt_s > 0) {
			paper->bias_rads = vec3_add_scaled(paper->bias_rads, rate_rads,
			                                   smooth_share(dt_s, paper->age_s));
		}
	}
	if (vec3_within(accel, ACCEL_MAX_MS2) && vec3_norm(accel) > 0) {
		const double share =
			paper->age_s > 0 ? smooth_share(dt_s, fmin(paper->age_s, BLEND_S)) : 1;

		paper->elevation_rad += (asin(vec3_unit(accel).x) - paper->elevation_rad) * share;
	}
	paper->age_s += dt_s;
}

struct quat neck_paper_orientation(const struct neck_paper *paper)
{
	return quat_mul(quat_about_z(paper->heading_rad),
	                quat_from_turn(vec3_scale(VEC3_Y, -paper->elevation_rad)));
}

void neck_paper_screen(const struct neck_paper *paper, double distance_mm, struct screen *screen)
{
	const struct quat pose = neck_paper_orientation(paper);

	screen_assume(screen, distance_mm);
	screen->model = SCREEN_AFFINE;
	screen->centre_mm = quat_rotate(pose, screen->centre_mm);
	screen->world_from_screen = quat_mul(pose, SCREEN_AHEAD);
	screen->affine[0] = (struct vec3){ -distance_mm, 0, 0 };
	screen->affine[1] =
		(struct vec3){ 0, distance_mm,
		               -distance_mm * screen_angles(screen, screen->centre_mm).y };
}
