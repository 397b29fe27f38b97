#include "daemon/core/motion/rest.h"

#include "daemon/core/motion/smooth.h"

/* Two stages of this pass as much noise as a mean over 0.6 s. */
#define SMOOTHING_S 0.15

/* Ten minutes hold some 6000 independent values, and none may leave the band by chance. */
#define BAND_SIGMAS 6.0
#define BAND_MIN_RADS (0.08 * RAD_PER_DEG)
#define BAND_MAX_RADS (0.6 * RAD_PER_DEG)
#define SETTLE_S 0.7

#define BIAS_MEMORY_S 8.0
#define NOISE_MEMORY_S 20.0

/* No living head or hand is this steady. */
#define STEADY_RADS (0.15 * RAD_PER_DEG)
#define STEADY_MS2 0.06
#define DOUBT_RADS_PER_S (0.01 * RAD_PER_DEG)
#define DOUBT_MAX_RADS (3 * RAD_PER_DEG)
/* Nobody turns at one rate for longer than this, so such a rate is bias. */
#define STEADY_TURN_MAX_S 45.0

/* The start of a movement hides in the band for a moment, so learning lags by this much. */
enum {
	LEARNING_LAG_BLOCKS = 8
};

static const struct rest_block *block_ago(const struct rest *rest, unsigned count)
{
	return &rest->blocks[(rest->newest + REST_BLOCKS - count) % REST_BLOCKS];
}

static bool near_bias(const struct rest *rest, struct vec3 rate_rads, double extra_rads)
{
	const struct vec3 off = vec3_sub(rate_rads, rest->bias_rads);

	return fabs(off.x) < rest->dead_band_rads.x + extra_rads &&
	       fabs(off.y) < rest->dead_band_rads.y + extra_rads &&
	       fabs(off.z) < rest->dead_band_rads.z + extra_rads;
}

static double band_for(double variance_rads2)
{
	return clamp(BAND_SIGMAS * sqrt(variance_rads2), BAND_MIN_RADS, BAND_MAX_RADS);
}

void rest_set_noise(struct rest *rest, struct vec3 variance_rads2)
{
	rest->variance_rads2 = variance_rads2;
	rest->dead_band_rads =
		(struct vec3){ band_for(variance_rads2.x), band_for(variance_rads2.y),
		               band_for(variance_rads2.z) };
}

static void learn(struct rest *rest, double dt_s)
{
	const struct rest_block *block = block_ago(rest, LEARNING_LAG_BLOCKS);
	const struct vec3 off = vec3_sub(block->smooth_rads, rest->bias_rads);

	rest->learnt_s += dt_s;
	rest->bias_rads = vec3_mix(rest->bias_rads, block->mean_rads,
	                           smooth_share(dt_s, fmin(rest->learnt_s, BIAS_MEMORY_S)));
	/* The first guess at the noise is generous, and counts as some seconds of measuring. */
	rest_set_noise(rest,
	               vec3_mix(rest->variance_rads2, vec3_times(off, off),
	                        smooth_share(dt_s, fmin(rest->learnt_s + 4, NOISE_MEMORY_S))));
	rest->doubt_rads = 0;
}

struct window {
	struct vec3 mean_rads;
	/* Variances, as the mean over the axes. */
	double of_blocks_rads2, of_smooth_rads2, of_accel_ms4;
};

static struct window measure_window(const struct rest *rest)
{
	const double share = 1.0 / REST_BLOCKS;
	struct vec3 smooth_rads = VEC3_ZERO, smooth_ms2 = VEC3_ZERO;
	struct window window = { 0 };

	for (int i = 0; i < REST_BLOCKS; i++) {
		const struct rest_block *block = &rest->blocks[i];

		window.mean_rads = vec3_add_scaled(window.mean_rads, block->mean_rads, share);
		smooth_rads = vec3_add_scaled(smooth_rads, block->smooth_rads, share);
		smooth_ms2 = vec3_add_scaled(smooth_ms2, block->smooth_ms2, share);
	}
	for (int i = 0; i < REST_BLOCKS; i++) {
		const struct vec3 block = vec3_sub(rest->blocks[i].mean_rads, window.mean_rads);
		const struct vec3 smooth = vec3_sub(rest->blocks[i].smooth_rads, smooth_rads);
		const struct vec3 accel = vec3_sub(rest->blocks[i].smooth_ms2, smooth_ms2);

		window.of_blocks_rads2 += vec3_dot(block, block) * share / 3;
		window.of_smooth_rads2 += vec3_dot(smooth, smooth) * share / 3;
		window.of_accel_ms4 += vec3_dot(accel, accel) * share / 3;
	}
	return window;
}

/* A steady rate outside the dead band is either a new bias or a slow turn. */
static bool is_bias(const struct rest *rest, struct vec3 rate_rads)
{
	const double bias_rads = vec3_norm(rest->bias_rads);

	if (!vec3_within(rate_rads, REST_BIAS_MAX_RADS))
		return false;
	if (!rest->known || rest->steady_s > STEADY_TURN_MAX_S)
		return true;
	/* What passed for the bias was a start on something that turned. */
	if (bias_rads > 5 * RAD_PER_DEG && vec3_norm(rate_rads) < 0.3 * bias_rads)
		return true;
	return rest->doubt_rads > BAND_MIN_RADS && near_bias(rest, rate_rads, rest->doubt_rads);
}

static void adopt(struct rest *rest, const struct window *window)
{
	/* Sixteen blocks tell the noise better than the few independent smoothed values do. */
	const double white_rads2 = window->of_blocks_rads2 * REST_BLOCK_S / (4 * SMOOTHING_S);
	const double variance_rads2 = 1.5 * fmax(white_rads2, window->of_smooth_rads2);

	rest_set_noise(rest, (struct vec3){ variance_rads2, variance_rads2, variance_rads2 });
	rest->bias_rads = window->mean_rads;
	rest->learnt_s = REST_BLOCKS * REST_BLOCK_S;
	rest->doubt_rads = 0;
	rest->steady_s = 0;
	rest->known = true;
	rest->still = true;
}

static void look_for_rest(struct rest *rest, double dt_s)
{
	const struct window window = measure_window(rest);
	const bool gravity_steady = window.of_accel_ms4 < square(STEADY_MS2);
	const bool steady = gravity_steady && window.of_smooth_rads2 < square(STEADY_RADS);

	rest->window_mean_rads = window.mean_rads;
	rest->window_spread_rads = window.of_accel_ms4 < square(3 * STEADY_MS2)
	                                   ? sqrt(window.of_smooth_rads2)
	                                   : INFINITY;
	rest->steady_s = steady ? rest->steady_s + dt_s : 0;
	/* A slow turn straight out of rest must not earn the doubt that would swallow it. */
	if (!steady)
		rest->doubt_rads += rest->doubt_rads < DOUBT_MAX_RADS ? DOUBT_RADS_PER_S * dt_s : 0;

	/* After a movement, wait until its tail has left the window. */
	if (steady && (!rest->known || rest->steady_s > 1) && is_bias(rest, window.mean_rads))
		adopt(rest, &window);
}

static void end_block(struct rest *rest)
{
	const double dt_s = rest->block_s;

	rest->newest = (rest->newest + 1) % REST_BLOCKS;
	rest->blocks[rest->newest] =
		(struct rest_block){ vec3_scale(rest->block_turn_rad, 1 / dt_s), rest->smooth_rads,
		                     rest->smooth_ms2 };
	rest->block_turn_rad = VEC3_ZERO;
	rest->block_s = 0;
	if (rest->block_count < REST_BLOCKS)
		rest->block_count++;

	rest->window_spread_rads = INFINITY;
	if (rest->still && rest->still_s > LEARNING_LAG_BLOCKS * dt_s)
		learn(rest, dt_s);
	else if (!rest->still && rest->block_count == REST_BLOCKS)
		look_for_rest(rest, dt_s);
}

static void filter(struct rest *rest, struct vec3 gyro_rads, struct vec3 accel_ms2, double dt_s)
{
	/* At first a plain mean, so that no one noisy sample sets the starting point. */
	const double share = smooth_share(dt_s, fmin(rest->age_s, SMOOTHING_S));
	const double second_share = rest->age_s < SMOOTHING_S ? 1 : share;

	rest->half_rads = vec3_mix(rest->half_rads, gyro_rads, share);
	rest->smooth_rads = vec3_mix(rest->smooth_rads, rest->half_rads, second_share);
	rest->half_ms2 = vec3_mix(rest->half_ms2, accel_ms2, share);
	rest->smooth_ms2 = vec3_mix(rest->smooth_ms2, rest->half_ms2, second_share);
	rest->age_s += dt_s;
}

bool rest_update(struct rest *rest, struct vec3 gyro_rads, struct vec3 accel_ms2, double dt_s)
{
	if (dt_s <= 0)
		return false;
	filter(rest, gyro_rads, accel_ms2, dt_s);

	/* The first stage alone shows a brisk start at once. */
	if (near_bias(rest, rest->smooth_rads, 0) &&
	    near_bias(rest, rest->half_rads, 2 * BAND_MAX_RADS)) {
		rest->in_band_s += dt_s;
		rest->still |= rest->in_band_s > SETTLE_S;
	} else {
		rest->in_band_s = 0;
		rest->still = false;
	}
	rest->still_s = rest->still ? rest->still_s + dt_s : 0;
	if (rest->still)
		rest->steady_s = 0;

	rest->block_turn_rad = vec3_add_scaled(rest->block_turn_rad, gyro_rads, dt_s);
	rest->block_s += dt_s;
	if (rest->block_s < REST_BLOCK_S - dt_s / 2)
		return false;
	end_block(rest);
	return true;
}

void rest_assume(struct rest *rest, struct vec3 bias_rads, double doubt_rads)
{
	rest->bias_rads = bias_rads;
	rest->doubt_rads = doubt_rads;
	rest->known = true;
}

void rest_interrupt(struct rest *rest)
{
	rest->still = false;
	rest->block_count = 0;
	rest->age_s = 0;
	rest->in_band_s = 0;
	rest->steady_s = 0;
}
