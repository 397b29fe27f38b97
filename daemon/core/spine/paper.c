#include "daemon/core/spine/paper.h"

#include "daemon/core/motion/smooth.h"

/* The paper's weight of 0.97 at 50 Hz, as a time, so that it holds at any rate. */
#define BLEND_S (0.02 * 0.97 / 0.03)

void spine_paper_update(struct spine_paper *paper, const struct sample *sample, double dt_s,
                        double rolled_mm)
{
	const struct vec3 a = sample->accel_ms2;

	if (vec3_within(sample->gyro_rads, GYRO_MAX_RADS)) {
		const struct vec3 rate_rads = vec3_mix(paper->gyro_rads, sample->gyro_rads, 0.5);

		paper->side_rad += rate_rads.z * dt_s;
		paper->forward_rad -= rate_rads.y * dt_s;
		paper->gyro_rads = sample->gyro_rads;
	}
	if (vec3_within(a, ACCEL_MAX_MS2)) {
		const double share = paper->started ? smooth_share(dt_s, BLEND_S) : 1;

		paper->side_rad += (atan2(a.y, hypot(a.x, a.z)) - paper->side_rad) * share;
		paper->forward_rad += (atan2(a.z, hypot(a.x, a.y)) - paper->forward_rad) * share;
		paper->started = true;
	}

	const struct vec3 upward = { sin(paper->forward_rad),
		                     sin(paper->side_rad) * cos(paper->forward_rad),
		                     cos(paper->side_rad) * cos(paper->forward_rad) };

	paper->point_mm = vec3_add_scaled(paper->point_mm, upward, -rolled_mm);
}
