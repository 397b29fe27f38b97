#include "daemon/core/motion/compass.h"

#include "daemon/core/motion/quat.h"
#include "daemon/core/motion/smooth.h"
#include "proto/common/sample.h"

/* Random walks, for each square root of a second or of a radian turned. */
#define WALK_RAD (0.1 * RAD_PER_DEG)
#define WALK_PER_TURN_RAD (0.2 * RAD_PER_DEG)
#define WALK_RATE_RADS (0.0015 * RAD_PER_DEG)
/* And in proportion to how little the gyro's bias is known. */
#define WALK_PER_BIAS_S 1.5
#define WALK_RATE_PER_BIAS 0.03

/* The error of one second's readings, and what fast turns and an odd field add to it. */
#define NOISE_RAD (3 * RAD_PER_DEG)
#define NOISE_PER_RATE_S 0.03
#define NOISE_PER_MISFIT 1

/* As a share of the field's strength. */
#define MISFIT_MAX 0.15
#define CALM_S 0.5
#define USUAL_MEMORY_S 30.0
#define FINDING_NORTH_S 4.0
/* A field that lasted no longer than this may itself have been the disturbance. */
#define PROOF_S 4.0
/* A gyro that has been left alone for this much movement is no better than a disturbed field. */
#define PATIENCE_S 60.0
#define DOUBT_RAD (1 * RAD_PER_DEG)
#define NEW_FIELD_RAD (10 * RAD_PER_DEG)
/* A reading this far off counts half. */
#define OUTLIER_RAD (40 * RAD_PER_DEG)

/* A magnet that moves with the sensor cannot give one field through this much turning. */
#define RIVAL_S 20.0
#define RIVAL_TURN_RAD (1.5 * M_PI)

void compass_add(struct compass *compass, struct vec3 field_ut)
{
	compass->sum_ut = vec3_add(compass->sum_ut, field_ut);
	compass->count++;
}

static double misfit(const struct compass_field *field, double level_ut, double up_ut)
{
	return sqrt((square(level_ut - field->level_ut) + square(up_ut - field->up_ut)) /
	            (square(field->level_ut) + square(field->up_ut)));
}

static void follow(struct compass_field *field, double level_ut, double up_ut, double dt_s,
                   double turned_rad)
{
	const double share = smooth_share(dt_s, fmin(field->seen_s, USUAL_MEMORY_S));

	field->level_ut += (level_ut - field->level_ut) * share;
	field->up_ut += (up_ut - field->up_ut) * share;
	field->seen_s += dt_s;
	field->turned_rad += turned_rad;
}

static bool is_proven(const struct compass *compass)
{
	return compass->usual.seen_s > FINDING_NORTH_S + PROOF_S;
}

/* Follows a field that is not the usual one, and adopts it once it has proved itself. */
static void weigh_rival(struct compass *compass, double level_ut, double up_ut, double dt_s,
                        double turned_rad)
{
	struct compass_field *rival = &compass->rival;

	if (rival->seen_s > 0 && misfit(rival, level_ut, up_ut) > MISFIT_MAX)
		*rival = (struct compass_field){ 0 };
	follow(rival, level_ut, up_ut, turned_rad > 0.1 * dt_s ? dt_s : dt_s / 100, turned_rad);
	if (rival->seen_s < (is_proven(compass) ? RIVAL_S : PROOF_S / 2) ||
	    rival->turned_rad < RIVAL_TURN_RAD)
		return;
	/* A field that was only ever seen at rest may have given a wrong north. */
	if (compass->usual.turned_rad < rival->turned_rad)
		compass->covariance[0][0] += square(NEW_FIELD_RAD);
	compass->usual = *rival;
	*rival = (struct compass_field){ 0 };
}

static void turn(struct compass *compass, double angle_rad)
{
	compass->heading_rad = wrap_rad(compass->heading_rad + angle_rad);
	if (compass->usual.seen_s > FINDING_NORTH_S)
		compass->drift_rad = wrap_rad(compass->drift_rad + angle_rad);
}

void compass_turned(struct compass *compass, double angle_rad)
{
	if (compass->usual.seen_s > 0)
		turn(compass, -angle_rad);
}

static void predict(struct compass *compass, double dt_s, double turned_rad, double bias_sd_rads)
{
	double(*p)[2] = compass->covariance;

	/* At rest the gyro is not integrated, so it cannot drift. */
	if (turned_rad > 0) {
		turn(compass, compass->rate_rads * dt_s);
		p[0][0] += dt_s * (2 * p[0][1] + dt_s * p[1][1]);
		p[0][1] += dt_s * p[1][1];
		p[1][1] += square(WALK_RATE_RADS) * dt_s +
		           square(WALK_RATE_PER_BIAS * bias_sd_rads) * dt_s;
	} else {
		compass->rate_rads = p[0][1] = p[1][1] = 0;
	}
	p[0][0] += (square(WALK_RAD) + square(WALK_PER_BIAS_S * bias_sd_rads)) * dt_s +
	           square(WALK_PER_TURN_RAD) * turned_rad;
}

static void observe(struct compass *compass, double heading_rad, double variance_rad2)
{
	double(*p)[2] = compass->covariance;
	const double surprise_rad = wrap_rad(heading_rad - compass->heading_rad);
	const double weight =
		1 / (p[0][0] + variance_rad2 * (1 + square(surprise_rad / OUTLIER_RAD)));
	const double gain = p[0][0] * weight, rate_gain = p[0][1] * weight;

	turn(compass, gain * surprise_rad);
	compass->rate_rads += rate_gain * surprise_rad;
	p[1][1] -= rate_gain * p[0][1];
	p[0][1] *= 1 - gain;
	p[0][0] *= 1 - gain;
}

void compass_correct(struct compass *compass, double dt_s, double turned_rad, double bias_sd_rads)
{
	if (compass->usual.seen_s > 0)
		predict(compass, dt_s, turned_rad, bias_sd_rads);
	if (compass->count == 0)
		return;

	const struct vec3 field_ut = vec3_scale(compass->sum_ut, 1.0 / compass->count);
	const double level_ut = sqrt(square(field_ut.x) + square(field_ut.y));
	const double heading_rad = atan2(field_ut.x, field_ut.y);

	compass->sum_ut = VEC3_ZERO;
	compass->count = 0;
	if (level_ut <= 0.02 * fabs(field_ut.z))
		return;
	if (compass->usual.seen_s < FINDING_NORTH_S) {
		/* Tilt is still settling, so the newest readings count most. */
		turn(compass, wrap_rad(heading_rad - compass->heading_rad) *
		                      smooth_share(dt_s, compass->usual.seen_s / 2));
		follow(&compass->usual, level_ut, field_ut.z, dt_s, turned_rad);
		compass->covariance[0][0] = square(turned_rad > 0 ? 5 * NOISE_RAD : NOISE_RAD);
		compass->calm_s = CALM_S;
		return;
	}

	const double off = misfit(&compass->usual, level_ut, field_ut.z);

	compass->calm_s = off > MISFIT_MAX ? 0 : compass->calm_s + dt_s;
	compass->disturbed = compass->calm_s < CALM_S;
	if (compass->disturbed) {
		weigh_rival(compass, level_ut, field_ut.z, dt_s, turned_rad);
		compass->disturbed_s += turned_rad > 0 ? dt_s : 0;
		if (compass->disturbed_s < (is_proven(compass) ? PATIENCE_S : PROOF_S))
			return;
		compass->covariance[0][0] += square(DOUBT_RAD) * dt_s;
	} else {
		compass->disturbed_s = fmax(compass->disturbed_s - dt_s, 0);
		compass->rival = (struct compass_field){ 0 };
		follow(&compass->usual, level_ut, field_ut.z, dt_s, turned_rad);
	}
	observe(compass, heading_rad,
	        (square(NOISE_RAD) + square(NOISE_PER_RATE_S * turned_rad / dt_s) +
	         square(NOISE_PER_MISFIT * fmin(off, MISFIT_MAX))) /
	                dt_s);
}
