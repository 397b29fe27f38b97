/*
 * Decides when the sensor is still, and learns the gyro's bias and noise while it is.
 *
 * Still means that the smoothed rate stays within a dead band around the bias. The band follows
 * the measured noise, so it is as narrow as each sensor allows.
 */
#pragma once

#include "proto/common/sample.h"

#define REST_BLOCK_S 0.1
/* The supported chips promise 20 deg/s at most. */
#define REST_BIAS_MAX_RADS (25 * RAD_PER_DEG)

enum {
	REST_BLOCKS = 16
};

struct rest_block {
	struct vec3 mean_rads, smooth_rads, smooth_ms2;
};

/* Starts zeroed. */
struct rest {
	bool still;
	/* Valid once `known`. */
	struct vec3 bias_rads;
	struct vec3 dead_band_rads;
	bool known;
	/* How much rest the bias is the mean of, and how long the present rest has lasted. */
	double learnt_s, still_s;

	/* Low-passes, each in two stages so that vibration does not get through. */
	struct vec3 half_rads, smooth_rads, half_ms2, smooth_ms2;
	double age_s;
	struct vec3 variance_rads2;
	/* The bias may have wandered this much further than the dead band. */
	double doubt_rads;
	double steady_s, in_band_s;

	struct vec3 block_turn_rad;
	double block_s;
	struct rest_block blocks[REST_BLOCKS];
	unsigned newest, block_count;

	/* Of the last REST_BLOCKS blocks; the spread is infinite until there are that many. */
	struct vec3 window_mean_rads;
	double window_spread_rads;
};

/* Returns true when a block has ended, which is when all but `still` may change. */
bool rest_update(struct rest *rest, struct vec3 gyro_rads, struct vec3 accel_ms2, double dt_s);

/* For a bias that is known from elsewhere, give or take `doubt_rads`. */
void rest_assume(struct rest *rest, struct vec3 bias_rads, double doubt_rads);

/* Sets the dead band too. */
void rest_set_noise(struct rest *rest, struct vec3 variance_rads2);
/* After a break in the samples: keeps what was learnt, and forgets the recent past. */
void rest_interrupt(struct rest *rest);
