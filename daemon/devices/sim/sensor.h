/* A simulated device's chips and firmware: poses in, frames out. */
#pragma once

#include "daemon/devices/sim/pose.h"
#include "proto/wire/messages.h"

enum {
	SIM_BYTES_MAX = 3 * WIRE_FRAME_MAX
};

struct sim_sensor {
	struct wire_hello hello;
	/* Reading = truth * gain + offset + noise. */
	struct vec3 gyro_bias_rads, gyro_gain, accel_offset_ms2, accel_gain, mag_offset_ut,
		mag_gain;
	double gyro_noise_rads, accel_noise_ms2;

	uint64_t random;
	uint64_t steps;
	struct sim_pose last;
	struct vec3 velocity_ms;
	struct wire_frame frame;
	bool hello_due;
	int laser_steps;
};

void sim_sensor_init(struct sim_sensor *sensor, enum wire_kind kind, uint64_t seed);

/* One step of SIM_STEP_S. Returns the number of bytes that the device sends in it. */
size_t sim_sensor_step(struct sim_sensor *sensor, const struct sim_pose *pose,
                       uint8_t out[SIM_BYTES_MAX]);

bool sim_sensor_command(struct sim_sensor *sensor, enum wire_command command, uint16_t value);
