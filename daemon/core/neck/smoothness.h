/* The spectral arc length (SPARC) of Balasubramanian et al. 2015: nearer to 0 is smoother. */
#pragma once

#include "daemon/core/neck/shape.h"

enum {
	SMOOTHNESS_RATE_HZ = 50,
	SMOOTHNESS_WINDOW = 2048
};

/* NaN if nothing moved. */
double sparc(const float *speeds, size_t count, double rate_hz);

/* Of a path, at an even rate. A long one gets the mean over its windows. Starts zeroed. */
struct smoothness {
	float speeds_mms[SMOOTHNESS_WINDOW];
	size_t count;
	double filled_s;
	struct point moved_mm;
	double sum, weight;
};

void smoothness_add(struct smoothness *smoothness, struct point step_mm, double dt_s);
double smoothness_sparc(const struct smoothness *smoothness);
