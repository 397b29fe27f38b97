#include "daemon/core/calibration/kind.h"

#define PIECE_S 2.0
#define SPAN_MIN_C 4.0
#define DURATION_DEFAULT_S 3600.0

static void instruct(struct procedure *procedure)
{
	procedure_say(
		procedure,
		"Leave the device still while it warms up or cools down by at least %.0f degrees. "
		"Go on once to start, and again to end.",
		SPAN_MIN_C);
	procedure->cue = (struct cue){ CUE_LAY, VEC3_Z };
	procedure->own.thermal.low_c = INFINITY;
	procedure->own.thermal.high_c = -INFINITY;
}

static void stop(struct procedure *procedure)
{
	const double span_c = procedure->own.thermal.high_c - procedure->own.thermal.low_c;

	if (procedure->own.thermal.rest_s == 0) {
		procedure_refuse(procedure, "there was no moment of rest with a temperature");
	} else if (span_c < SPAN_MIN_C) {
		procedure_refuse(procedure,
		                 "the temperature changed by %.1f degrees, and %.0f are needed",
		                 span_c, SPAN_MIN_C);
	} else {
		procedure->calibration.thermal = procedure->own.thermal.thermal;
		procedure_accept(procedure,
		                 "The gyro's bias is known from %.0f to %.0f degrees C, from %.0f "
		                 "seconds of rest.",
		                 procedure->own.thermal.low_c, procedure->own.thermal.high_c,
		                 procedure->own.thermal.rest_s);
	}
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	const double limit_s =
		procedure->input.duration_s > 0 ? procedure->input.duration_s : DURATION_DEFAULT_S;
	struct hold *hold = &procedure->hold;

	(void)pose;
	if (hold_until(hold, raw, dt_s, PIECE_S)) {
		if (isfinite(hold->temp_c)) {
			thermal_learn(&procedure->own.thermal.thermal, hold->temp_c,
			              hold->gyro_rads, hold->duration_s);
			procedure->own.thermal.low_c =
				fmin(procedure->own.thermal.low_c, hold->temp_c);
			procedure->own.thermal.high_c =
				fmax(procedure->own.thermal.high_c, hold->temp_c);
			procedure->own.thermal.rest_s += hold->duration_s;
		}
		*hold = (struct hold){ 0 };
	}
	procedure->progress = procedure->elapsed_s / limit_s;
	if (procedure->elapsed_s >= limit_s)
		stop(procedure);
}

const struct procedure_kind temperature_kind = {
	.part = CALIBRATION_TEMPERATURE,
	.steps = 1,
	.unattended = true,
	.instruct = instruct,
	.measure = measure,
	.stop = stop,
};
