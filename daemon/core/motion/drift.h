/*
 * A Kalman filter on the errors of gyro integration.
 *
 * A wrong tilt lets gravity leak into the horizontal, where it adds up to a velocity and a
 * distance that grow without end; a head or a hand stays within reach. Watching that distance
 * tells tilt from real acceleration far better than the accelerometer alone does. As the sensor
 * turns, the same evidence reveals the gyro's bias, scale and skew and the accelerometer's offset.
 */
#pragma once

#include "daemon/core/motion/quat.h"

enum drift_state {
	DRIFT_TURN = 0,         /* 3, world */
	DRIFT_VELOCITY = 3,     /* 2, horizontal */
	DRIFT_DISTANCE = 5,     /* 2, horizontal */
	DRIFT_GYRO_BIAS = 7,    /* 3 */
	DRIFT_ACCEL_BIAS = 10,  /* 3 */
	DRIFT_GYRO_MATRIX = 13, /* 9, by rows */
	DRIFT_STATES = 22,
};

/* Integrals over the samples since the last correction. */
struct drift_block {
	double dt_s, turned_rad, shaken_ms;
	struct vec3 velocity_ms;
	/* Each sensor axis in the world: plain, and times each axis' rate. */
	struct vec3 axes_s[3], gyro_axes_s[3], axes_rad[3][3];
};

struct drift {
	struct vec3 gyro_bias_rads, accel_bias_ms2;
	/* Scale and skew: the true rate is (1 + this) times the measured one. */
	struct vec3 gyro_matrix[3];
	double velocity_ms[2], distance_m[2];
	/* How much the sensor has been moving about, as a mean square. */
	double speed_m2s2, reach_m2;
	double covariance[DRIFT_STATES][DRIFT_STATES];
	struct drift_block block;
};

void drift_init(struct drift *drift);

/* Starts tilt afresh, and keeps what was learnt about the sensor. */
void drift_forget_tilt(struct drift *drift);

struct vec3 drift_true_rate(const struct drift *drift, struct vec3 gyro_rads);

/* `rate_rads` is NULL for a step in which the gyro was not integrated. */
void drift_add(struct drift *drift, struct quat world_from_sensor, const struct vec3 *rate_rads,
               struct vec3 accel_ms2, double dt_s);

/* Ends a block. Returns the turn, in the world, that corrects the orientation. */
struct vec3 drift_correct(struct drift *drift);

/* Weighs a measurement of the bias. Returns a correction as drift_correct does. */
struct vec3 drift_observe_bias(struct drift *drift, struct vec3 bias_rads, double sd_rads);

/* Replaces the bias, whatever was believed before. */
void drift_set_bias(struct drift *drift, struct vec3 bias_rads, double sd_rads);

/* Of the least known axis. */
double drift_bias_sd_rads(const struct drift *drift);
