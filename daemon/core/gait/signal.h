/* A walk's acceleration at an even rate, in runs that have no gap. */
#pragma once

#include <stddef.h>

#include "proto/common/vec3.h"
#include "proto/message/arena.h"

#define GAIT_RATE_HZ 50.0
/* Recordings lose single packets; more than this is a gap. */
#define GAIT_GAP_S 0.75

struct run {
	double start_s;
	size_t count;
	struct vec3 *accel_ms2;
	/* The slowly changing way up. */
	struct vec3 *up;
	/* Along it, without gravity. */
	double *vertical_ms2;
	/* What steps are looked for in. */
	double *bounce_ms2;
};

/* Makes the run that starts at that sample, and moves `*next` past it. */
struct run run_next(struct arena *arena, const Pb__Walk *walk, size_t *next);

/* Gaussian, nearly, and without delay. */
void smooth_values(double *values, size_t count, size_t stride, double sd_samples);
/* Where, from -0.5 to 0.5, a parabola through three values peaks. */
double peak_offset(double before, double at, double after);

/* A symmetric matrix, as rows. */
void spread_add(struct vec3 spread[3], struct vec3 a, struct vec3 b);
/* The direction of its greatest eigenvalue. */
struct vec3 spread_axis(const struct vec3 spread[3]);
