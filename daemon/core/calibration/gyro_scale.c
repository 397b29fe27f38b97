/* Two steps for each axis: a rest that gives the bias, then whole turns back to the same edge. */
#include "daemon/core/calibration/kind.h"
#include "daemon/core/motion/smooth.h"

#define REST_S 2.0
#define SCALE_ERROR_MAX 0.1
#define TURNS_MAX 3
#define OFF_AXIS_MAX_RAD (20 * RAD_PER_DEG)
#define TIPPED_MAX_RAD (3 * RAD_PER_DEG)

static const struct {
	const char *side;
	struct vec3 up;
} axes[3] = { { "front", { 1, 0, 0 } }, { "left side", { 0, 1, 0 } }, { "top", { 0, 0, 1 } } };

static void instruct(struct procedure *procedure)
{
	const int axis = procedure->step / 2, turning = procedure->step % 2;

	if (turning)
		procedure_say(procedure, "Slide it once round on the table, taking about five "
		                         "seconds, and put it back against the edge.");
	else
		procedure_say(
			procedure,
			"Stand the device on a table with its %s up, against a straight edge.",
			axes[axis].side);
	procedure->cue = (struct cue){ CUE_LAY, axes[axis].up, turning };
}

static void integrate(struct procedure *procedure, const struct sample *raw, double dt_s)
{
	const struct vec3 rate_rads =
		vec3_sub(raw->gyro_rads, procedure->own.scale.before.gyro_rads);

	if (procedure->step % 2 == 0)
		return;
	procedure->own.scale.turning_rad =
		vec3_add_scaled(procedure->own.scale.turning_rad, rate_rads, dt_s);
	procedure->own.scale.spoilt |= raw->gyro_clipped || (raw->quality & QUALITY_GAP);
}

/* Whatever the axis of a turn, its true length is a whole number of circles. */
static void solve(struct procedure *procedure)
{
	const struct vec3 *turns_rad = procedure->own.scale.turns_rad;
	struct vec3 rows[3];

	for (int i = 0; i < 3; i++) {
		const struct vec3 share =
			vec3_scale(turns_rad[i], 1 / (2 * M_PI * procedure->own.scale.counts[i]));

		rows[i] = vec3_times(share, share);
	}

	const struct vec3 squares = vec3_solve(rows, (struct vec3){ 1, 1, 1 });
	const struct vec3 scale = { sqrt(squares.x), sqrt(squares.y), sqrt(squares.z) };

	procedure->calibration.gyro_scale = scale;
	procedure_accept(procedure, "The gyro's scale is corrected by %+.2f, %+.2f and %+.2f %%.",
	                 100 * (scale.x - 1), 100 * (scale.y - 1), 100 * (scale.z - 1));
}

static void judge_turn(struct procedure *procedure)
{
	const int axis = procedure->step / 2;
	const struct vec3 turn_rad = procedure->own.scale.turning_rad;
	const double circles = vec3_norm(turn_rad) / (2 * M_PI),
		     count = clamp(round(circles), 1, TURNS_MAX);

	procedure->own.scale.turns_rad[axis] = turn_rad;
	procedure->own.scale.counts[axis] = count;
	if (procedure->own.scale.spoilt)
		procedure_refuse(procedure,
		                 "the turn was too fast for the gyro, or samples were lost");
	else if (fabs(circles / count - 1) > SCALE_ERROR_MAX)
		procedure_refuse(procedure,
		                 "the device turned by %.0f degrees, which is not a full turn",
		                 360 * circles);
	else if (fabs(vec3_at(vec3_unit(turn_rad), axis)) < cos(OFF_AXIS_MAX_RAD))
		procedure_refuse(procedure, "the device did not turn with its %s up",
		                 axes[axis].side);
	else if (vec3_angle_rad(procedure->hold.accel_ms2, procedure->own.scale.before.accel_ms2) >
	         TIPPED_MAX_RAD)
		procedure_refuse(procedure, "the device does not stand as it did before the turn");
	else if (procedure->step + 1 < procedure->steps)
		procedure_advance(procedure);
	else
		solve(procedure);
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	const struct hold *hold = &procedure->hold;

	(void)pose;
	integrate(procedure, raw, dt_s);
	if (!hold_until(&procedure->hold, raw, dt_s, REST_S))
		return;
	if (procedure->step % 2) {
		judge_turn(procedure);
		return;
	}
	procedure->own.scale.before = *hold;
	procedure->own.scale.turning_rad = VEC3_ZERO;
	procedure_advance(procedure);
}

const struct procedure_kind gyro_scale_kind = {
	.part = CALIBRATION_GYRO_SCALE,
	.steps = 6,
	.instruct = instruct,
	.watch = integrate,
	.measure = measure,
};
