#include "daemon/core/motion/fusion.h"

#include <string.h>

#include "daemon/core/motion/smooth.h"

#define LEVELLING_S 2.0
#define SETTLED_BIAS_RADS (0.3 * RAD_PER_DEG)
#define REST_BIAS_SD_RADS (0.04 * RAD_PER_DEG)
#define QUIET_RADS (1.5 * RAD_PER_DEG)

/* The filter never sees heading: it infers it from the errors it learns, and overrates that. */
#define INFERRED_HEADING_SHARE 0.5
#define GRAVITY_MEMORY_S 3.0
#define LOST_TILT_RAD (30 * RAD_PER_DEG)

/* A correction hides in a movement when it is no more than this share of it. */
#define CALM_SHARE 0.1
#define CALM_MEMORY_S 1.0

void fusion_init(struct fusion *fusion)
{
	memset(fusion, 0, sizeof(*fusion));
	drift_init(&fusion->drift);
	fusion->level_from_sensor = fusion->north_from_level = QUAT_IDENTITY;
	fusion->calm = fusion->undrifted_from_level = QUAT_IDENTITY;
}

void fusion_assume_bias(struct fusion *fusion, struct vec3 bias_rads, double sd_rads)
{
	drift_set_bias(&fusion->drift, bias_rads, sd_rads);
	rest_assume(&fusion->rest, bias_rads, 3 * sd_rads);
}

void fusion_resume(struct fusion *fusion, struct quat calm, double north_rad)
{
	fusion->level_from_sensor = fusion->calm = calm;
	fusion->compass.heading_rad = north_rad;
	fusion->north_from_level = quat_about_z(north_rad);
	fusion->gravity_ms2 = vec3_scale(VEC3_Z, GRAVITY_MS2);
	fusion->levelled = fusion->interrupted = true;
	fusion->levelled_s = LEVELLING_S + GRAVITY_MEMORY_S;
}

/* Turns the level frame until the gravity that it sees points straight up. */
static void level(struct fusion *fusion)
{
	fusion->level_from_sensor =
		quat_mul(quat_between(fusion->gravity_ms2, VEC3_Z), fusion->level_from_sensor);
	fusion->gravity_ms2 = vec3_scale(VEC3_Z, vec3_norm(fusion->gravity_ms2));
	drift_forget_tilt(&fusion->drift);
}

static void correct(struct fusion *fusion, struct vec3 turn_rad)
{
	fusion->level_from_sensor =
		quat_unit(quat_mul(quat_from_turn(turn_rad), fusion->level_from_sensor));
	/* The compass has been making up for that drift all along. */
	compass_turned(&fusion->compass, turn_rad.z);
}

static struct vec3 release_held(struct fusion *fusion)
{
	struct vec3 sum_rad = VEC3_ZERO;

	for (int i = 0; i < FUSION_HELD_BLOCKS; i++) {
		sum_rad = vec3_add(sum_rad, fusion->held_rad[i]);
		fusion->held_rad[i] = VEC3_ZERO;
	}
	return sum_rad;
}

/* Returns this step's turn, in the sensor's frame. */
static struct vec3 integrate(struct fusion *fusion, bool was_still, double dt_s)
{
	const struct vec3 rate_rads = drift_true_rate(&fusion->drift, fusion->gyro_rads);
	const struct vec3 plain_rad = vec3_scale(rate_rads, dt_s);
	/* Coning: an axis that moves within the step adds a turn that no one sample shows. */
	const struct vec3 turn_rad =
		vec3_add_scaled(plain_rad, vec3_cross(fusion->last_turn_rad, plain_rad), 1.0 / 12);
	struct vec3 *held_rad = &fusion->held_rad[fusion->held_newest];

	fusion->last_turn_rad = plain_rad;
	fusion->rate_rads = fusion->rest.still ? VEC3_ZERO : rate_rads;
	if (!fusion->rest.still)
		return was_still ? vec3_add(turn_rad, release_held(fusion)) : turn_rad;
	*held_rad = vec3_add(*held_rad, turn_rad);
	return VEC3_ZERO;
}

static void observe_bias(struct fusion *fusion, struct vec3 bias_rads, double sd_rads)
{
	correct(fusion, drift_observe_bias(&fusion->drift, bias_rads, sd_rads));
}

/* All that was learnt with a bias so far off is wrong, so start again from present gravity. */
static void start_over(struct fusion *fusion, struct vec3 bias_rads, double sd_rads)
{
	const struct rest *rest = &fusion->rest;

	drift_init(&fusion->drift);
	drift_set_bias(&fusion->drift, bias_rads, sd_rads);
	fusion->compass = (struct compass){ 0 };
	/* Having been still from the first sample on, it has not turned at all. */
	if (rest->age_s < LEVELLING_S && !fusion->interrupted)
		fusion->level_from_sensor = QUAT_IDENTITY;
	fusion->gravity_ms2 = quat_rotate(fusion->level_from_sensor, rest->smooth_ms2);
	fusion->levelled_s = fmin(fusion->levelled_s, LEVELLING_S - 2 * REST_BLOCK_S);
	level(fusion);
}

static void learn_bias(struct fusion *fusion)
{
	const struct rest *rest = &fusion->rest;
	struct drift *drift = &fusion->drift;
	const double known_rads = drift_bias_sd_rads(drift);

	if (rest->still) {
		/* A rest also takes back the turn that a wrong bias has caused. */
		if (known_rads > SETTLED_BIAS_RADS &&
		    !vec3_within(vec3_sub(rest->bias_rads, drift->gyro_bias_rads),
		                 fusion_is_levelling(fusion) ? SETTLED_BIAS_RADS : 3 * known_rads))
			start_over(fusion, rest->bias_rads, REST_BIAS_SD_RADS);
		else if (known_rads > SETTLED_BIAS_RADS)
			observe_bias(fusion, rest->bias_rads, REST_BIAS_SD_RADS);
		drift_set_bias(drift, rest->bias_rads, REST_BIAS_SD_RADS);
	} else if (rest->known && rest->steady_s > 0) {
		/* Steady and yet not still: a slow turn, which must not be taken for bias. */
		return;
	} else if (rest->window_spread_rads < QUIET_RADS) {
		/* A worn sensor never rests, but a quiet moment beats knowing nothing. */
		const double sd_rads = 2 * rest->window_spread_rads + 0.1 * RAD_PER_DEG;
		const struct vec3 off_rads =
			vec3_sub(rest->window_mean_rads, drift->gyro_bias_rads);

		if (!rest->known && !fusion->was_quiet &&
		    vec3_within(rest->window_mean_rads, REST_BIAS_MAX_RADS)) {
			fusion->was_quiet = true;
			if (!vec3_within(off_rads, 3 * (known_rads + sd_rads)))
				start_over(fusion, rest->window_mean_rads, sd_rads);
			else if (!vec3_within(off_rads, 3 * sd_rads))
				drift_set_bias(drift, rest->window_mean_rads, sd_rads);
		} else if (known_rads > sd_rads / 2 &&
		           vec3_within(off_rads, 3 * (known_rads + sd_rads))) {
			observe_bias(fusion, rest->window_mean_rads, sd_rads * sqrt(REST_BLOCKS));
		}
	}
}

static void correct_tilt(struct fusion *fusion, const struct drift_block *block)
{
	const struct vec3 force_ms2 = vec3_scale(block->velocity_ms, 1 / block->dt_s);
	const double memory_s = fmin(fusion->levelled_s - block->dt_s, GRAVITY_MEMORY_S);

	fusion->gravity_ms2 = vec3_mix(fusion->gravity_ms2, force_ms2,
	                               smooth_share(block->dt_s, fmax(memory_s, 0)));

	/* The filter is linear, so a plain mean of the force first brings it near the truth. */
	if (fusion->levelled_s < LEVELLING_S) {
		level(fusion);
		return;
	}

	struct vec3 turn_rad = drift_correct(&fusion->drift);

	turn_rad.z *= INFERRED_HEADING_SHARE;
	correct(fusion, turn_rad);
	/* After a glitch or a clipped turn, or with a gyro bias far beyond the usual. */
	if (fusion->gravity_ms2.z < cos(LOST_TILT_RAD) * vec3_norm(fusion->gravity_ms2)) {
		fusion->levelled = false;
	}
}

static void end_block(struct fusion *fusion)
{
	const struct drift_block block = fusion->drift.block;
	struct compass *compass = &fusion->compass;

	fusion->held_newest = (fusion->held_newest + 1) % FUSION_HELD_BLOCKS;
	fusion->held_rad[fusion->held_newest] = VEC3_ZERO;
	if (block.dt_s <= 0)
		return;

	correct_tilt(fusion, &block);
	learn_bias(fusion);

	compass_correct(compass, block.dt_s, block.turned_rad, drift_bias_sd_rads(&fusion->drift));
	fusion->north_from_level = quat_about_z(compass->heading_rad);
	fusion->undrifted_from_level = quat_about_z(compass->drift_rad);
}

static void follow_calmly(struct fusion *fusion, struct quat turn, double dt_s)
{
	const struct quat best = quat_mul(fusion->undrifted_from_level, fusion->level_from_sensor);

	if (fusion_is_levelling(fusion)) {
		fusion->calm = best;
		return;
	}
	if (fusion->rest.still)
		return;
	fusion->calm = quat_mul(fusion->calm, turn);

	const struct quat lag = quat_mul(best, quat_inverse(fusion->calm));
	const struct vec3 lag_rad =
		vec3_scale((struct vec3){ lag.x, lag.y, lag.z }, copysign(2, lag.w));
	const double allowed_rad = CALM_SHARE * vec3_norm(fusion->rate_rads) * dt_s;
	const double share =
		fmin(smooth_share(dt_s, CALM_MEMORY_S), allowed_rad / (vec3_norm(lag_rad) + 1e-12));

	fusion->calm =
		quat_unit(quat_mul(quat_from_turn(vec3_scale(lag_rad, share)), fusion->calm));
}

bool fusion_is_levelling(const struct fusion *fusion)
{
	return !fusion->levelled || fusion->levelled_s < LEVELLING_S + 2 * REST_BLOCK_S;
}

bool fusion_is_settling(const struct fusion *fusion)
{
	const bool bias_known = fusion->bias_calibrated || fusion->was_quiet ||
	                        drift_bias_sd_rads(&fusion->drift) < SETTLED_BIAS_RADS;

	return fusion_is_levelling(fusion) || !bias_known;
}

void fusion_update(struct fusion *fusion, const struct sample *sample, const struct step *step)
{
	const bool has_accel =
		vec3_within(sample->accel_ms2, ACCEL_MAX_MS2) && !vec3_within(sample->accel_ms2, 0);
	const bool was_still = fusion->rest.still;
	const double dt_s = step->dt_s;

	if (vec3_within(sample->gyro_rads, GYRO_MAX_RADS))
		fusion->gyro_rads = step->gap && !step->broken
		                            ? vec3_mix(fusion->gyro_rads, sample->gyro_rads, 0.5)
		                            : sample->gyro_rads;
	if (has_accel)
		fusion->accel_ms2 = sample->accel_ms2;
	if (step->broken) {
		rest_interrupt(&fusion->rest);
		fusion->interrupted = true;
		fusion->levelled = false;
	}
	if (!fusion->levelled && has_accel) {
		fusion->gravity_ms2 = quat_rotate(fusion->level_from_sensor, fusion->accel_ms2);
		fusion->levelled = true;
		fusion->levelled_s = 0;
		level(fusion);
	}

	const bool block_ended =
		rest_update(&fusion->rest, fusion->gyro_rads, fusion->accel_ms2, dt_s);
	const struct quat turn = quat_from_turn(integrate(fusion, was_still, dt_s));

	fusion->level_from_sensor = quat_mul(fusion->level_from_sensor, turn);
	if (fusion->levelled) {
		/* A rate belongs to the middle of its step, and so do the other readings. */
		const struct quat at_reading =
			quat_mul(fusion->level_from_sensor,
		                 quat_from_turn(vec3_scale(fusion->rate_rads,
		                                           -dt_s / 2 - sample->accel_age_s)));
		const struct vec3 accel_ms2 =
			has_accel ? fusion->accel_ms2
				  : vec3_add(quat_unrotate(at_reading,
		                                           vec3_scale(VEC3_Z, GRAVITY_MS2)),
		                             fusion->drift.accel_bias_ms2);

		drift_add(&fusion->drift, at_reading,
		          fusion->rest.still ? NULL : &fusion->rate_rads, accel_ms2, dt_s);
		if (vec3_within(sample->mag_ut, MAG_MAX_UT) && !vec3_within(sample->mag_ut, 0))
			compass_add(&fusion->compass, quat_rotate(at_reading, sample->mag_ut));
		fusion->levelled_s += dt_s;
	}
	if (block_ended)
		end_block(fusion);
	follow_calmly(fusion, turn, dt_s);
}

struct quat fusion_orientation(const struct fusion *fusion)
{
	return quat_mul(fusion->north_from_level, fusion->level_from_sensor);
}

struct quat fusion_calm_orientation(const struct fusion *fusion)
{
	return fusion->calm;
}
