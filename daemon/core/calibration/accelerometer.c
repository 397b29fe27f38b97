/* Gravity is as strong on each of six sides. They may come in any order, and need not be exact. */
#include "daemon/core/calibration/fit.h"
#include "daemon/core/calibration/kind.h"

#define REST_S 1.5
#define PATIENCE_S 600.0
#define OFF_AXIS_MAX_RAD (25 * RAD_PER_DEG)
#define SCALE_ERROR_MAX 0.1
#define OFFSET_MAX_MS2 2.5

enum {
	FACES = 6
};

static const struct {
	const char *side;
	struct vec3 up;
} faces[FACES] = {
	{ "top", { 0, 0, 1 } },   { "underside", { 0, 0, -1 } }, { "front", { 1, 0, 0 } },
	{ "back", { -1, 0, 0 } }, { "left side", { 0, 1, 0 } },  { "right side", { 0, -1, 0 } },
};

static int first_missing(const struct procedure *procedure)
{
	return __builtin_ctz(~procedure->own.accel.seen);
}

static void instruct(struct procedure *procedure)
{
	const int face = first_missing(procedure);

	procedure_say(procedure, "Rest the device with its %s up, and keep it still.",
	              faces[face].side);
	procedure->cue = (struct cue){ CUE_LAY, faces[face].up };
}

/* The solver takes its step sizes from the parameters, so they are 1 for a perfect sensor. */
static struct vec3 offset_ms2(const double *parameters)
{
	return (struct vec3){ parameters[3] - 1, parameters[4] - 1, parameters[5] - 1 };
}

static void misses(const void *data, const double *parameters, double *residuals)
{
	const struct vec3 *faces_ms2 = data,
			  scale = { parameters[0], parameters[1], parameters[2] };

	for (int i = 0; i < FACES; i++)
		residuals[i] = vec3_norm(vec3_times(vec3_sub(faces_ms2[i], offset_ms2(parameters)),
		                                    scale)) -
		               GRAVITY_MS2;
}

static void solve(struct procedure *procedure)
{
	double p[6] = { 1, 1, 1, 1, 1, 1 };
	const bool fitted = fit_least_squares(misses, procedure->own.accel.faces_ms2, p, 6, FACES);
	const struct vec3 error = { p[0] - 1, p[1] - 1, p[2] - 1 };

	if (!fitted || !vec3_within(error, SCALE_ERROR_MAX) ||
	    !vec3_within(offset_ms2(p), OFFSET_MAX_MS2)) {
		procedure_refuse(procedure,
		                 "the readings are too far from gravity for a sound accelerometer");
		return;
	}
	procedure->calibration.accel_scale = (struct vec3){ p[0], p[1], p[2] };
	procedure->calibration.accel_offset_ms2 = offset_ms2(p);
	procedure_accept(
		procedure,
		"The accelerometer is corrected by %.0f mg in offset and %.1f %% in scale.",
		1000 * vec3_norm(offset_ms2(p)) / GRAVITY_MS2, 100 * vec3_norm(error));
}

static void stop(struct procedure *procedure)
{
	procedure_refuse(procedure, "the device never lay still with its %s up",
	                 faces[first_missing(procedure)].side);
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	unsigned *seen = &procedure->own.accel.seen;

	(void)pose;
	if (procedure->elapsed_s > PATIENCE_S)
		stop(procedure);
	if (!procedure_running(procedure) || !hold_until(&procedure->hold, raw, dt_s, REST_S))
		return;
	for (int i = 0; i < FACES; i++) {
		if (vec3_angle_rad(procedure->hold.accel_ms2, faces[i].up) > OFF_AXIS_MAX_RAD)
			continue;
		procedure->own.accel.faces_ms2[i] = procedure->hold.accel_ms2;
		*seen |= 1U << i;
	}
	procedure->hold = (struct hold){ 0 };
	if (__builtin_popcount(*seen) == FACES) {
		solve(procedure);
		return;
	}
	procedure->step = __builtin_popcount(*seen);
	procedure->progress = (double)procedure->step / FACES;
	instruct(procedure);
}

const struct procedure_kind accel_kind = {
	.part = CALIBRATION_ACCEL,
	.steps = FACES,
	.unattended = true,
	.instruct = instruct,
	.measure = measure,
	.stop = stop,
};
