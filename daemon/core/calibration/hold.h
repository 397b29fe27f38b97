/* The mean of raw samples over a moment in which the device is meant to lie still. */
#pragma once

#include "proto/common/sample.h"

/* Starts zeroed. */
struct hold {
	double duration_s;
	struct vec3 gyro_rads, accel_ms2;
	/* NaN if a sample had none. */
	double temp_c;
	/* Stays set. Noise and faint vibration do not set it. */
	bool moved;

	struct hold_block {
		double duration_s;
		struct vec3 gyro_rads, accel_ms2;
	} block, first;
};

void hold_add(struct hold *hold, const struct sample *raw, double dt_s);

/* Starts again whenever the device moves. True once it has been still for that long. */
bool hold_until(struct hold *hold, const struct sample *raw, double dt_s, double duration_s);
