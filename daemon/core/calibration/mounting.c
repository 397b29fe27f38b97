/* Lying level shows the body's z axis; tipping the front up then shows its y axis. */
#include "daemon/core/calibration/kind.h"

#define REST_S 2.0
#define TIP_MIN_RAD (20 * RAD_PER_DEG)
#define TIP_MAX_RAD (135 * RAD_PER_DEG)
#define MOUNT_MAX_RAD (30 * RAD_PER_DEG)

static void instruct(struct procedure *procedure)
{
	const bool is_wheel = procedure->input.is_wheel;

	if (procedure->step == 0)
		procedure_say(procedure,
		              is_wheel
		                      ? "Stand the device upright on both wheels, on a level table."
		                      : "Lay the sensor top up with its laser beam level.");
	else
		procedure_say(procedure,
		              "Raise the %s by about 45 degrees, without leaning to a side, and "
		              "prop it there.",
		              is_wheel ? "measuring wheel" : "laser's end");
	procedure->cue = (struct cue){ CUE_LAY, vec3_unit((struct vec3){ procedure->step, 0, 1 }) };
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	struct calibration *calibration = &procedure->calibration;

	(void)pose;
	if (!hold_until(&procedure->hold, raw, dt_s, REST_S))
		return;

	const struct vec3 up_ms2 =
		vec3_times(vec3_sub(procedure->hold.accel_ms2, calibration->accel_offset_ms2),
	                   calibration->accel_scale);

	if (procedure->step == 0) {
		procedure->own.level_ms2 = up_ms2;
		procedure_advance(procedure);
		return;
	}

	const struct vec3 z = vec3_unit(procedure->own.level_ms2);
	const double tip_rad = vec3_angle_rad(z, up_ms2);
	const struct quat mount =
		quat_inverse(quat_from_axes(vec3_unit(vec3_reject(up_ms2, z)), z));
	const double mount_rad = quat_angle_rad(mount, QUAT_IDENTITY);

	if (tip_rad < TIP_MIN_RAD || tip_rad > TIP_MAX_RAD) {
		procedure_refuse(procedure,
		                 "the front was raised by %.0f degrees; about 45 are needed",
		                 tip_rad / RAD_PER_DEG);
	} else if (mount_rad > MOUNT_MAX_RAD) {
		procedure_refuse(procedure,
		                 "the sensor seems to be mounted %.0f degrees askew; was the "
		                 "device level, and then its front raised?",
		                 mount_rad / RAD_PER_DEG);
	} else {
		calibration->body_from_sensor = mount;
		procedure_accept(procedure, "The sensor is mounted %.1f degrees askew.",
		                 mount_rad / RAD_PER_DEG);
	}
}

const struct procedure_kind mounting_kind = {
	.part = CALIBRATION_MOUNT,
	.steps = 2,
	.instruct = instruct,
	.measure = measure,
};
