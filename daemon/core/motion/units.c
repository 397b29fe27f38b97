#include "daemon/core/motion/units.h"

#include <stdlib.h>

/* Chips stop a few counts short of what 16 bits hold. */
enum {
	FULL_SCALE_COUNTS = 32700
};

static struct vec3 scaled(const int16_t counts[3], double unit)
{
	return (struct vec3){ counts[0] * unit, counts[1] * unit, counts[2] * unit };
}

static bool reaches(const int16_t counts[3], double limit)
{
	return abs(counts[0]) >= limit || abs(counts[1]) >= limit || abs(counts[2]) >= limit;
}

void units_convert(const struct wire_hello *hello, const struct wire_sample *counts,
                   struct sample *sample)
{
	const double gyro_dps = hello->gyro_udps_per_count * 1e-6;
	const bool has_accel = counts->flags & WIRE_SAMPLE_ACCEL_VALID;
	const bool has_mag = (counts->flags & WIRE_SAMPLE_MAG_FRESH) && hello->mag_nt_per_count;

	*sample = (struct sample){
		.gyro_rads = scaled(counts->gyro, gyro_dps * RAD_PER_DEG),
		.accel_ms2 =
			has_accel ? scaled(counts->accel, GRAVITY_MS2 / hello->accel_counts_per_g)
				  : VEC3_MISSING,
		.mag_ut = has_mag ? scaled(counts->mag, hello->mag_nt_per_count * 1e-3)
		                  : VEC3_MISSING,
		.temp_c = counts->temp_centi_c * 0.01,
		.ticks = hello->kind == WIRE_KIND_WHEEL ? (double)counts->ticks : (double)NAN,
		.accel_age_s = counts->accel_age_us * 1e-6,
		.buttons = counts->buttons,
		/* Some gyros count on past their range, but promise nothing there. */
		.gyro_clipped = reaches(counts->gyro,
		                        fmin(FULL_SCALE_COUNTS, hello->gyro_range_dps / gyro_dps)),
	};
	if (sample->gyro_clipped || (counts->flags & WIRE_SAMPLE_ACCEL_CLIPPED) ||
	    (has_accel && reaches(counts->accel, FULL_SCALE_COUNTS)))
		sample->quality |= QUALITY_SATURATED;
	if (counts->flags & WIRE_SAMPLE_TOO_FAST)
		sample->quality |= QUALITY_TOO_FAST;
	if (hello->flags & WIRE_HELLO_SIMULATED)
		sample->quality |= QUALITY_SIMULATED;
}
