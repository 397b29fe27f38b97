/* The gyro's bias against temperature, learnt from rest. */
#pragma once

#include "proto/common/vec3.h"

#define THERMAL_FIRST_C (-30.0)
#define THERMAL_BIN_C 2.0

enum {
	THERMAL_BINS = 60
};

/* The means of what was seen in one span of temperature. */
struct thermal_bin {
	double rest_s, temp_c;
	struct vec3 bias_rads;
};

/* Starts zeroed. */
struct thermal {
	struct thermal_bin bins[THERMAL_BINS];
};

/* The same knowledge, smoothed and ready for use on every sample. */
struct thermal_curve {
	bool known;
	double low_c, high_c;
	struct vec3 knots_rads[THERMAL_BINS + 1];
};

void thermal_learn(struct thermal *thermal, double temp_c, struct vec3 bias_rads, double dt_s);
void thermal_fit(const struct thermal *thermal, struct thermal_curve *curve);

/* Flat beyond the temperatures seen, and zero if there were none. */
struct vec3 thermal_bias(const struct thermal_curve *curve, double temp_c);
