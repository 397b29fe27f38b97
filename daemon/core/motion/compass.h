/*
 * Heading from the magnetometer. It only ever yields a turn about the vertical, so no magnet can
 * tilt the orientation. A field whose strength or dip is not the usual one is ignored.
 */
#pragma once

#include "proto/common/vec3.h"

struct compass_field {
	double level_ut, up_ut;
	/* For how long it has been seen, and while the sensor turned how far. */
	double seen_s, turned_rad;
};

/* Starts zeroed. */
struct compass {
	/* From the gyro's frame to east-north-up. */
	double heading_rad;
	/* The part of it that undoes drift, as opposed to finding north in the first place. */
	double drift_rad;
	bool disturbed;

	double rate_rads;
	double covariance[2][2];
	struct compass_field usual, rival;
	double calm_s, disturbed_s;

	struct vec3 sum_ut;
	unsigned count;
};

/* Takes a reading that has been rotated into the gyro's frame. */
void compass_add(struct compass *compass, struct vec3 field_ut);

/* The gyro's frame was turned about the vertical, and north stays where it is. */
void compass_turned(struct compass *compass, double angle_rad);

/* Ends a block, which may have had no reading. */
void compass_correct(struct compass *compass, double dt_s, double turned_rad, double bias_sd_rads);
