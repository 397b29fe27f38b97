#include "daemon/core/calibration/kind.h"
#include "daemon/core/motion/rest.h"

/* Pressing a button shakes the table. */
#define GRACE_S 0.5
#define MEASURE_S 5.0

static void instruct(struct procedure *procedure)
{
	procedure_say(procedure,
	              "Lay the device on a firm table, and do not touch it for six seconds.");
	procedure->cue = (struct cue){ CUE_LAY, VEC3_Z };
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	const struct hold *hold = &procedure->hold;
	const struct vec3 bias_dps = vec3_scale(hold->gyro_rads, 1 / RAD_PER_DEG);

	(void)pose;
	if (procedure->elapsed_s < GRACE_S)
		return;
	if (hold->moved) {
		procedure_refuse(procedure,
		                 "the device moved; lay it on something firm and try again");
	} else if (hold->duration_s < MEASURE_S) {
		hold_add(&procedure->hold, raw, dt_s);
		procedure->progress = hold->duration_s / MEASURE_S;
	} else if (!vec3_within(hold->gyro_rads, REST_BIAS_MAX_RADS)) {
		procedure_refuse(
			procedure,
			"the gyro reads %.0f deg/s: the device is turning, or its gyro is faulty",
			vec3_norm(bias_dps));
	} else {
		procedure->calibration.gyro_bias_rads = hold->gyro_rads;
		procedure->calibration.gyro_bias_temp_c = hold->temp_c;
		procedure_accept(procedure, "The gyro's bias is %.2f, %.2f and %.2f deg/s.",
		                 bias_dps.x, bias_dps.y, bias_dps.z);
	}
}

const struct procedure_kind gyro_bias_kind = {
	.part = CALIBRATION_GYRO,
	.steps = 1,
	.unattended = true,
	.instruct = instruct,
	.measure = measure,
};
