#include "daemon/core/calibration/hold.h"

#include "daemon/core/motion/smooth.h"

/* Over a block, the noisiest supported gyro has an error of 0.06 deg/s. */
#define BLOCK_S 0.25
#define STILL_RADS (0.5 * RAD_PER_DEG)
/* Half a degree of tilt. */
#define STILL_MS2 0.085

void hold_add(struct hold *hold, const struct sample *raw, double dt_s)
{
	struct hold_block *block = &hold->block;

	if (dt_s <= 0)
		return;

	const double share = smooth_share(dt_s, hold->duration_s);
	const double block_share = smooth_share(dt_s, block->duration_s);

	hold->gyro_rads = vec3_mix(hold->gyro_rads, raw->gyro_rads, share);
	hold->accel_ms2 = vec3_mix(hold->accel_ms2, raw->accel_ms2, share);
	hold->temp_c += (raw->temp_c - hold->temp_c) * share;
	hold->duration_s += dt_s;
	block->gyro_rads = vec3_mix(block->gyro_rads, raw->gyro_rads, block_share);
	block->accel_ms2 = vec3_mix(block->accel_ms2, raw->accel_ms2, block_share);
	block->duration_s += dt_s;
	hold->moved |= (raw->quality & QUALITY_SATURATED) != 0;
	if (block->duration_s < BLOCK_S - dt_s / 2)
		return;

	if (hold->first.duration_s == 0)
		hold->first = *block;
	hold->moved |=
		!vec3_within(vec3_sub(block->gyro_rads, hold->first.gyro_rads), STILL_RADS) ||
		!vec3_within(vec3_sub(block->accel_ms2, hold->first.accel_ms2), STILL_MS2);
	*block = (struct hold_block){ 0 };
}

bool hold_until(struct hold *hold, const struct sample *raw, double dt_s, double duration_s)
{
	hold_add(hold, raw, dt_s);
	if (hold->moved)
		*hold = (struct hold){ 0 };
	return hold->duration_s >= duration_s;
}
