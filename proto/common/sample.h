/* One instant of a device, in SI units and the sensor's axes, before calibration. */
#pragma once

#include <stdint.h>

#include "proto/common/vec3.h"

#define GRAVITY_MS2 9.80665
#define RAD_PER_DEG (M_PI / 180)

/* Beyond any MEMS sensor's range, so a fault in the data. */
#define GYRO_MAX_RADS 100.0
#define ACCEL_MAX_MS2 2000.0
#define MAG_MAX_UT 1e5

enum quality {
	QUALITY_SETTLING = 1 << 0,
	QUALITY_SATURATED = 1 << 1,
	QUALITY_GAP = 1 << 2,
	QUALITY_SIMULATED = 1 << 3,
	QUALITY_TOO_FAST = 1 << 4,
};

/* Whatever was not measured is NaN. */
struct sample {
	double t_s;
	struct vec3 gyro_rads;
	struct vec3 accel_ms2;
	struct vec3 mag_ut;
	double temp_c;
	double ticks;
	/* How long before t_s the accelerometer's value held. */
	double accel_age_s;
	uint32_t buttons;
	unsigned quality;
	/* A clipped gyro loses heading for good; a clipped accelerometer does not. */
	bool gyro_clipped;
};
