/* Orientation from gyro, accelerometer and magnetometer, using past samples only. */
#pragma once

#include "daemon/core/motion/compass.h"
#include "daemon/core/motion/drift.h"
#include "daemon/core/motion/rest.h"
#include "daemon/core/motion/timing.h"
#include "proto/common/sample.h"

enum {
	FUSION_HELD_BLOCKS = 7
};

struct fusion {
	struct rest rest;
	struct drift drift;
	struct compass compass;

	/* To a level frame whose heading only the gyro knows. */
	struct quat level_from_sensor;
	struct quat north_from_level;
	bool levelled, interrupted;
	/* Either gives a rough bias, before any rest has given a good one. */
	bool was_quiet, bias_calibrated;
	double levelled_s;
	/* The last good readings, which stand in for missing ones. */
	struct vec3 gyro_rads, accel_ms2;
	/* The rate without the gyro's errors; zero while still. */
	struct vec3 rate_rads;
	struct vec3 last_turn_rad;
	/* Gravity as the level frame sees it, smoothed: a check on the whole filter. */
	struct vec3 gravity_ms2;

	/* Turns not made while still. The last few are made up for when a movement shows. */
	struct vec3 held_rad[FUSION_HELD_BLOCKS];
	unsigned held_newest;

	/* The orientation without its corrections, which it takes in only while turning. */
	struct quat calm;
	struct quat undrifted_from_level;
};

void fusion_init(struct fusion *fusion);

/* For a gyro bias that is known from elsewhere. */
void fusion_assume_bias(struct fusion *fusion, struct vec3 bias_rads, double sd_rads);

/* Goes on from a calm orientation that was found before. `north_rad` turns it to face north. */
void fusion_resume(struct fusion *fusion, struct quat calm, double north_rad);
/* Takes a calibrated sample, in which any reading may be NaN. */
void fusion_update(struct fusion *fusion, const struct sample *sample, const struct step *step);

/* While tilt is being found, at the start and after a break, either orientation may jump. */
bool fusion_is_levelling(const struct fusion *fusion);

/* Levelling, or drifting because the gyro's bias is still unknown. */
bool fusion_is_settling(const struct fusion *fusion);

/* Sensor to east-north-up. Without a magnetometer, the heading at the start is arbitrary. */
struct quat fusion_orientation(const struct fusion *fusion);

/* For pointing: still when the sensor is, and free of jumps. Its heading is not tied to north. */
struct quat fusion_calm_orientation(const struct fusion *fusion);
