#include "daemon/core/motion/calibration.h"

#include "daemon/core/motion/smooth.h"

#define TEMP_MEMORY_S 5.0
#define TEMP_MAX_C 200.0

const char *const calibration_part_names[CALIBRATION_PARTS] = {
	[CALIBRATION_GYRO] = "gyro",
	[CALIBRATION_GYRO_SCALE] = "gyro-scale",
	[CALIBRATION_ACCEL] = "accelerometer",
	[CALIBRATION_MAG] = "magnetometer",
	[CALIBRATION_MOUNT] = "mounting",
	[CALIBRATION_WHEEL] = "wheel-size",
	[CALIBRATION_TEMPERATURE] = "temperature",
};

void calibration_init(struct calibration *calibration)
{
	*calibration = (struct calibration){
		.gyro_bias_temp_c = NAN,
		.gyro_scale = { 1, 1, 1 },
		.accel_scale = { 1, 1, 1 },
		.mag_matrix = { VEC3_X, VEC3_Y, VEC3_Z },
		.body_from_sensor = QUAT_IDENTITY,
	};
}

void corrector_init(struct corrector *corrector, const struct calibration *calibration)
{
	*corrector = (struct corrector){ .calibration = *calibration, .temp_c = NAN };
	thermal_fit(&calibration->thermal, &corrector->curve);
	if (calibration->done[CALIBRATION_GYRO])
		corrector->offset_rads =
			vec3_sub(calibration->gyro_bias_rads,
		                 thermal_bias(&corrector->curve, calibration->gyro_bias_temp_c));
}

static void follow_temperature(struct corrector *corrector, double temp_c, double dt_s)
{
	const struct calibration *calibration = &corrector->calibration;

	if (fabs(temp_c) < TEMP_MAX_C && isnan(corrector->temp_c))
		corrector->temp_c = temp_c;
	else if (fabs(temp_c) < TEMP_MAX_C)
		corrector->temp_c +=
			(temp_c - corrector->temp_c) * smooth_share(dt_s, TEMP_MEMORY_S);

	if (isnan(corrector->temp_c) ||
	    (calibration->done[CALIBRATION_GYRO] && isnan(calibration->gyro_bias_temp_c)))
		corrector->bias_rads = calibration->gyro_bias_rads;
	else
		corrector->bias_rads = vec3_add(corrector->offset_rads,
		                                thermal_bias(&corrector->curve, corrector->temp_c));
}

void corrector_apply(struct corrector *corrector, struct sample *sample, double dt_s)
{
	const struct calibration *c = &corrector->calibration;

	follow_temperature(corrector, sample->temp_c, dt_s);
	sample->gyro_rads =
		vec3_times(vec3_sub(sample->gyro_rads, corrector->bias_rads), c->gyro_scale);
	sample->accel_ms2 =
		vec3_times(vec3_sub(sample->accel_ms2, c->accel_offset_ms2), c->accel_scale);
	if (c->done[CALIBRATION_MAG])
		sample->mag_ut =
			vec3_transform(c->mag_matrix, vec3_sub(sample->mag_ut, c->mag_offset_ut));
	if (c->done[CALIBRATION_MOUNT]) {
		sample->gyro_rads = quat_rotate(c->body_from_sensor, sample->gyro_rads);
		sample->accel_ms2 = quat_rotate(c->body_from_sensor, sample->accel_ms2);
		sample->mag_ut = quat_rotate(c->body_from_sensor, sample->mag_ut);
	}
}

struct vec3 corrector_raw_rate(const struct corrector *corrector, struct vec3 gyro_rads)
{
	const struct vec3 scale = corrector->calibration.gyro_scale;
	const struct vec3 rate = quat_unrotate(corrector->calibration.body_from_sensor, gyro_rads);

	return vec3_add(corrector->bias_rads,
	                (struct vec3){ rate.x / scale.x, rate.y / scale.y, rate.z / scale.z });
}
