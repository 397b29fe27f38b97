#include "daemon/core/motion/drift.h"

#include <string.h>

#include "daemon/core/motion/smooth.h"
#include "proto/common/sample.h"

/* What is assumed of an unknown MEMS sensor, as standard deviations. */
#define START_TILT_RAD (2 * RAD_PER_DEG)
#define START_GYRO_BIAS_RADS (1 * RAD_PER_DEG)
#define START_ACCEL_BIAS_MS2 0.05
#define START_MOTION 0.1
#define START_MATRIX 0.005

/* Random walks, for each square root of a second or of a radian turned. */
#define WALK_TURN_RAD (0.04 * RAD_PER_DEG)
#define WALK_TURN_PER_TURN_RAD (0.04 * RAD_PER_DEG)
#define WALK_VELOCITY_MS 0.005
#define WALK_VELOCITY_PER_SHAKE 0.004
#define WALK_GYRO_BIAS_RADS (0.01 * RAD_PER_DEG)
#define WALK_ACCEL_BIAS_MS2 0.0005
#define WALK_MATRIX 0.00002

/* The distance leaks away, so that a sensor may be carried to another place. */
#define DISTANCE_MEMORY_S 1.5
#define MOTION_ONSET_S 0.3
#define MOTION_MEMORY_S 8.0
#define SPEED_FLOOR_MS 0.02
#define REACH_FLOOR_M 0.04
/* For how long real movement resembles itself: samples closer than this say nothing new. */
#define SPEED_CORRELATION_S 1.0
#define REACH_CORRELATION_S 4.0

enum {
	N = DRIFT_STATES,
	MOVING_STATES = DRIFT_GYRO_BIAS
};

static void reset_states(struct drift *drift, int first, int count, double sd)
{
	for (int i = first; i < first + count; i++) {
		for (int j = 0; j < N; j++)
			drift->covariance[i][j] = drift->covariance[j][i] = 0;
		drift->covariance[i][i] = square(sd);
	}
}

void drift_forget_tilt(struct drift *drift)
{
	reset_states(drift, DRIFT_TURN, 2, START_TILT_RAD);
	reset_states(drift, DRIFT_TURN + 2, 1, 0);
	reset_states(drift, DRIFT_VELOCITY, 2, 0.5);
	reset_states(drift, DRIFT_DISTANCE, 2, 0.2);
	for (int i = 0; i < 2; i++)
		drift->velocity_ms[i] = drift->distance_m[i] = 0;
	drift->speed_m2s2 = drift->reach_m2 = square(START_MOTION);
	drift->block = (struct drift_block){ 0 };
}

void drift_init(struct drift *drift)
{
	memset(drift, 0, sizeof(*drift));
	drift_forget_tilt(drift);
	reset_states(drift, DRIFT_GYRO_BIAS, 3, START_GYRO_BIAS_RADS);
	reset_states(drift, DRIFT_ACCEL_BIAS, 3, START_ACCEL_BIAS_MS2);
	reset_states(drift, DRIFT_GYRO_MATRIX, 9, START_MATRIX);
}

struct vec3 drift_true_rate(const struct drift *drift, struct vec3 gyro_rads)
{
	const struct vec3 rate = vec3_sub(gyro_rads, drift->gyro_bias_rads);

	return vec3_add(rate, vec3_transform(drift->gyro_matrix, rate));
}

void drift_add(struct drift *drift, struct quat world_from_sensor, const struct vec3 *rate_rads,
               struct vec3 accel_ms2, double dt_s)
{
	struct drift_block *block = &drift->block;
	const struct vec3 x = quat_rotate(world_from_sensor, VEC3_X);
	const struct vec3 y = quat_rotate(world_from_sensor, VEC3_Y);
	const struct vec3 axes[3] = { x, y, vec3_cross(x, y) };
	const struct vec3 force_ms2 =
		quat_rotate(world_from_sensor, vec3_sub(accel_ms2, drift->accel_bias_ms2));

	block->dt_s += dt_s;
	block->velocity_ms = vec3_add_scaled(block->velocity_ms, force_ms2, dt_s);
	block->shaken_ms += vec3_distance(force_ms2, vec3_scale(VEC3_Z, GRAVITY_MS2)) * dt_s;
	for (int i = 0; i < 3; i++)
		block->axes_s[i] = vec3_add_scaled(block->axes_s[i], axes[i], dt_s);
	if (!rate_rads)
		return;

	const struct vec3 turn_rad = vec3_scale(*rate_rads, dt_s);

	block->turned_rad += vec3_norm(turn_rad);
	for (int i = 0; i < 3; i++) {
		block->gyro_axes_s[i] = vec3_add_scaled(block->gyro_axes_s[i], axes[i], dt_s);
		block->axes_rad[i][0] = vec3_add_scaled(block->axes_rad[i][0], axes[i], turn_rad.x);
		block->axes_rad[i][1] = vec3_add_scaled(block->axes_rad[i][1], axes[i], turn_rad.y);
		block->axes_rad[i][2] = vec3_add_scaled(block->axes_rad[i][2], axes[i], turn_rad.z);
	}
}

/* The rows of the transition matrix that are not the identity's. */
static void make_transition(const struct drift_block *block, double leak,
                            double rows[MOVING_STATES][N])
{
	const struct vec3 dv = block->velocity_ms;
	const double by_turn[2][3] = { { 0, dv.z, -dv.y }, { -dv.z, 0, dv.x } };

	memset(rows, 0, sizeof(double[MOVING_STATES][N]));
	for (int w = 0; w < 3; w++) {
		double *turn = rows[DRIFT_TURN + w];

		turn[DRIFT_TURN + w] = 1;
		for (int i = 0; i < 3; i++) {
			turn[DRIFT_GYRO_BIAS + i] = -vec3_at(block->gyro_axes_s[i], w);
			for (int j = 0; j < 3; j++)
				turn[DRIFT_GYRO_MATRIX + 3 * i + j] =
					vec3_at(block->axes_rad[i][j], w);
		}
	}
	for (int w = 0; w < 2; w++) {
		double *velocity = rows[DRIFT_VELOCITY + w], *distance = rows[DRIFT_DISTANCE + w];

		velocity[DRIFT_VELOCITY + w] = 1;
		for (int i = 0; i < 3; i++) {
			velocity[DRIFT_TURN + i] = by_turn[w][i];
			velocity[DRIFT_ACCEL_BIAS + i] = -vec3_at(block->axes_s[i], w);
			distance[DRIFT_TURN + i] = by_turn[w][i] * block->dt_s / 2;
		}
		distance[DRIFT_DISTANCE + w] = leak;
		distance[DRIFT_VELOCITY + w] = block->dt_s;
	}
}

static void transform_covariance(double covariance[N][N], double rows[MOVING_STATES][N])
{
	double product[MOVING_STATES][N] = { 0 };

	for (int i = 0; i < MOVING_STATES; i++)
		for (int k = 0; k < N; k++)
			if (rows[i][k] != 0)
				for (int j = 0; j < N; j++)
					product[i][j] += rows[i][k] * covariance[k][j];

	for (int i = 0; i < MOVING_STATES; i++) {
		for (int j = MOVING_STATES; j < N; j++)
			covariance[i][j] = covariance[j][i] = product[i][j];
		for (int j = 0; j <= i; j++) {
			double sum = 0;

			for (int k = 0; k < N; k++)
				sum += product[i][k] * rows[j][k];
			covariance[i][j] = covariance[j][i] = sum;
		}
	}
}

/* What no movement reveals must not grow more uncertain than it started. */
static void add_noise(struct drift *drift, int first, int count, double variance, double sd_max)
{
	for (int i = first; i < first + count; i++)
		if (drift->covariance[i][i] < square(sd_max))
			drift->covariance[i][i] += variance;
}

/* Heading is never observed, so its variance is scaled back before it swamps the rest. */
static void bound_heading(struct drift *drift)
{
	const int heading = DRIFT_TURN + 2;

	if (drift->covariance[heading][heading] < 1)
		return;
	for (int i = 0; i < N; i++) {
		drift->covariance[heading][i] *= 0.9;
		drift->covariance[i][heading] *= 0.9;
	}
}

static void predict(struct drift *drift)
{
	const struct drift_block *block = &drift->block;
	const double dt_s = block->dt_s, leak = 1 - smooth_share(dt_s, DISTANCE_MEMORY_S);
	double rows[MOVING_STATES][N];

	for (int w = 0; w < 2; w++) {
		const double gain_ms = vec3_at(block->velocity_ms, w);

		drift->distance_m[w] =
			leak * drift->distance_m[w] + (drift->velocity_ms[w] + gain_ms / 2) * dt_s;
		drift->velocity_ms[w] += gain_ms;
	}
	make_transition(block, leak, rows);
	transform_covariance(drift->covariance, rows);

	add_noise(drift, DRIFT_TURN, 3,
	          square(WALK_TURN_RAD) * dt_s + square(WALK_TURN_PER_TURN_RAD) * block->turned_rad,
	          INFINITY);
	add_noise(drift, DRIFT_VELOCITY, 2,
	          square(WALK_VELOCITY_MS) * dt_s +
	                  square(WALK_VELOCITY_PER_SHAKE * block->shaken_ms) / dt_s,
	          INFINITY);
	add_noise(drift, DRIFT_GYRO_BIAS, 3, square(WALK_GYRO_BIAS_RADS) * dt_s,
	          START_GYRO_BIAS_RADS);
	add_noise(drift, DRIFT_ACCEL_BIAS, 3, square(WALK_ACCEL_BIAS_MS2) * dt_s,
	          START_ACCEL_BIAS_MS2);
	add_noise(drift, DRIFT_GYRO_MATRIX, 9, square(WALK_MATRIX) * dt_s, START_MATRIX);
	bound_heading(drift);
}

/* Takes in a measurement that one state's error is `value`. */
static void observe(struct drift *drift, int state, double value, double variance, double error[N])
{
	const double weight = 1 / (drift->covariance[state][state] + variance);
	const double surprise = value - error[state];
	double column[N];

	memcpy(column, drift->covariance[state], sizeof(column));
	for (int i = 0; i < N; i++) {
		error[i] += column[i] * weight * surprise;
		/* In this order the rounding is the same on both sides of the diagonal. */
		for (int j = 0; j < N; j++)
			drift->covariance[i][j] -= column[i] * column[j] * weight;
	}
}

static struct vec3 vec3_of(const double values[3])
{
	return (struct vec3){ values[0], values[1], values[2] };
}

static struct vec3 apply(struct drift *drift, const double error[N])
{
	for (int w = 0; w < 2; w++) {
		drift->velocity_ms[w] += error[DRIFT_VELOCITY + w];
		drift->distance_m[w] += error[DRIFT_DISTANCE + w];
	}
	drift->gyro_bias_rads = vec3_add(drift->gyro_bias_rads, vec3_of(&error[DRIFT_GYRO_BIAS]));
	drift->accel_bias_ms2 = vec3_add(drift->accel_bias_ms2, vec3_of(&error[DRIFT_ACCEL_BIAS]));
	for (int i = 0; i < 3; i++)
		drift->gyro_matrix[i] =
			vec3_add(drift->gyro_matrix[i], vec3_of(&error[DRIFT_GYRO_MATRIX + 3 * i]));
	return vec3_of(&error[DRIFT_TURN]);
}

/* Rises at once and falls slowly: the start of a movement must not be taken for tilt. */
static double follow_motion(double *mean_square, const double value[2], double dt_s)
{
	const double now = (square(value[0]) + square(value[1])) / 2;

	*mean_square += (now - *mean_square) *
	                smooth_share(dt_s, now > *mean_square ? MOTION_ONSET_S : MOTION_MEMORY_S);
	return *mean_square;
}

struct vec3 drift_correct(struct drift *drift)
{
	const double dt_s = drift->block.dt_s;
	double error[N] = { 0 };

	if (dt_s <= 0)
		return VEC3_ZERO;
	predict(drift);
	drift->block = (struct drift_block){ 0 };

	const double speed_m2s2 = square(SPEED_FLOOR_MS) +
	                          follow_motion(&drift->speed_m2s2, drift->velocity_ms, dt_s);
	const double reach_m2 =
		square(REACH_FLOOR_M) + follow_motion(&drift->reach_m2, drift->distance_m, dt_s);

	for (int w = 0; w < 2; w++) {
		observe(drift, DRIFT_VELOCITY + w, -drift->velocity_ms[w],
		        speed_m2s2 * SPEED_CORRELATION_S / dt_s, error);
		observe(drift, DRIFT_DISTANCE + w, -drift->distance_m[w],
		        reach_m2 * REACH_CORRELATION_S / dt_s, error);
	}
	return apply(drift, error);
}

struct vec3 drift_observe_bias(struct drift *drift, struct vec3 bias_rads, double sd_rads)
{
	const struct vec3 off_rads = vec3_sub(bias_rads, drift->gyro_bias_rads);
	double error[N] = { 0 };

	for (int i = 0; i < 3; i++)
		observe(drift, DRIFT_GYRO_BIAS + i, vec3_at(off_rads, i), square(sd_rads), error);
	return apply(drift, error);
}

void drift_set_bias(struct drift *drift, struct vec3 bias_rads, double sd_rads)
{
	drift->gyro_bias_rads = bias_rads;
	reset_states(drift, DRIFT_GYRO_BIAS, 3, sd_rads);
}

double drift_bias_sd_rads(const struct drift *drift)
{
	double variance = 0;

	for (int i = DRIFT_GYRO_BIAS; i < DRIFT_GYRO_BIAS + 3; i++)
		variance = fmax(variance, drift->covariance[i][i]);
	return sqrt(variance);
}
