#include "daemon/core/messages/calibration.h"

#include <string.h>

size_t calibration_names(struct arena *arena, const struct calibration *calibration, char ***names)
{
	size_t count = 0;

	*names = arena_array(arena, CALIBRATION_PARTS, sizeof(char *));
	for (int part = 0; part < CALIBRATION_PARTS; part++)
		if (calibration->done[part])
			(*names)[count++] = arena_text(arena, calibration_part_names[part]);
	return count;
}

Pb__Calibration *calibration_new(struct arena *arena, const struct calibration *calibration,
                                 bool simulated)
{
	Pb__Calibration *message = ARENA_NEW(arena, calibration);

	message->format = CALIBRATION_FORMAT;
	message->simulated = simulated;
	message->n_done = calibration_names(arena, calibration, &message->done);
	message->gyro_bias_rads = vector_new(arena, calibration->gyro_bias_rads);
	message->gyro_bias_temp_c = calibration->gyro_bias_temp_c;
	message->gyro_scale = vector_new(arena, calibration->gyro_scale);
	message->accel_offset_ms2 = vector_new(arena, calibration->accel_offset_ms2);
	message->accel_scale = vector_new(arena, calibration->accel_scale);
	message->mag_offset_ut = vector_new(arena, calibration->mag_offset_ut);
	message->mag_matrix = arena_array(arena, 3, sizeof(void *));
	for (int row = 0; row < 3; row++)
		message->mag_matrix[message->n_mag_matrix++] =
			vector_new(arena, calibration->mag_matrix[row]);
	message->body_from_sensor = quaternion_new(arena, calibration->body_from_sensor);
	message->wheel_mm_per_tick = calibration->wheel_mm_per_tick;
	message->thermal = arena_array(arena, THERMAL_BINS, sizeof(void *));
	for (int i = 0; i < THERMAL_BINS; i++) {
		const struct thermal_bin *bin = &calibration->thermal.bins[i];

		if (bin->rest_s <= 0)
			continue;

		Pb__ThermalPoint *point = ARENA_NEW(arena, thermal_point);

		point->temp_c = bin->temp_c;
		point->rest_s = bin->rest_s;
		point->bias_rads = vector_new(arena, bin->bias_rads);
		message->thermal[message->n_thermal++] = point;
	}
	return message;
}

static bool near_one(struct vec3 scale)
{
	return vec3_within(vec3_sub(scale, (struct vec3){ 1, 1, 1 }), 0.5);
}

/* The name of a field that makes no sense, or NULL. */
static const char *unsound_field(const struct calibration *c)
{
	const struct quat q = c->body_from_sensor;
	const struct vec3 *rows = c->mag_matrix;

	if (!vec3_within(c->gyro_bias_rads, M_PI) || isinf(c->gyro_bias_temp_c))
		return "gyro_bias_rads";
	if (!near_one(c->gyro_scale))
		return "gyro_scale";
	if (!vec3_within(c->accel_offset_ms2, GRAVITY_MS2))
		return "accel_offset_ms2";
	if (!near_one(c->accel_scale))
		return "accel_scale";
	if (!vec3_within(c->mag_offset_ut, MAG_MAX_UT))
		return "mag_offset_ut";
	if (!(fabs(log(vec3_dot(rows[0], vec3_cross(rows[1], rows[2])))) < 3))
		return "mag_matrix";
	if (!(fabs(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z - 1) < 1e-4))
		return "body_from_sensor";
	if (c->done[CALIBRATION_WHEEL] &&
	    !(c->wheel_mm_per_tick > 0.001 && c->wheel_mm_per_tick < 100))
		return "wheel_mm_per_tick";
	return NULL;
}

bool calibration_value(const Pb__Calibration *message, struct calibration *calibration,
                       struct problem *problem)
{
	struct calibration read = {
		.gyro_bias_rads = vector_value(message->gyro_bias_rads),
		.gyro_bias_temp_c = message->gyro_bias_temp_c,
		.gyro_scale = vector_value(message->gyro_scale),
		.accel_offset_ms2 = vector_value(message->accel_offset_ms2),
		.accel_scale = vector_value(message->accel_scale),
		.mag_offset_ut = vector_value(message->mag_offset_ut),
		.body_from_sensor = quaternion_value(message->body_from_sensor),
		.wheel_mm_per_tick = message->wheel_mm_per_tick,
	};

	if (message->format == 0)
		return problem_set(problem, "this is no calibration: it has no format number");
	if (message->format > CALIBRATION_FORMAT)
		return problem_set(problem, "format %u needs a newer sensord", message->format);
	for (size_t row = 0; row < 3 && row < message->n_mag_matrix; row++)
		read.mag_matrix[row] = vector_value(message->mag_matrix[row]);
	for (size_t i = 0; i < message->n_done; i++)
		for (int part = 0; part < CALIBRATION_PARTS; part++)
			read.done[part] |=
				strcmp(message->done[i], calibration_part_names[part]) == 0;
	for (size_t i = 0; i < message->n_thermal; i++) {
		const Pb__ThermalPoint *point = message->thermal[i];

		if (!vec3_within(vector_value(point->bias_rads), M_PI) || !isfinite(point->rest_s))
			return problem_set(problem, "thermal is damaged");
		thermal_learn(&read.thermal, point->temp_c, vector_value(point->bias_rads),
		              point->rest_s);
	}
	if (unsound_field(&read))
		return problem_set(problem, "%s is missing or out of range", unsound_field(&read));
	*calibration = read;
	return true;
}
