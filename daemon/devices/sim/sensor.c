#include "daemon/devices/sim/sensor.h"

#include "build.h"
#include "daemon/core/motion/smooth.h"
#include "daemon/core/spine/roll.h"
#include "proto/common/random.h"
#include "proto/common/sample.h"

#define FIELD_UT ((struct vec3){ 0, 20, -44 })
#define WARMING_C 8.0
#define WARMING_S 120.0
#define BIAS_RADS_PER_C (0.02 * RAD_PER_DEG)

void sim_sensor_init(struct sim_sensor *sensor, enum wire_kind kind, uint64_t seed)
{
	const bool is_head = kind == WIRE_KIND_HEAD;

	/* The noise is that of the data sheets, over the bandwidth that the firmware sets. */
	*sensor = (struct sim_sensor){
		.hello = { .protocol_version = WIRE_PROTOCOL_VERSION,
		           .kind = (uint8_t)kind,
		           .flags = WIRE_HELLO_SIMULATED,
		           .firmware_version = { SENSORD_VERSION_MAJOR, SENSORD_VERSION_MINOR,
		                                 SENSORD_VERSION_PATCH },
		           .serial = { [WIRE_SERIAL_SIZE - 1] = (uint8_t)kind },
		           .rate_hz = SIM_RATE_HZ,
		           .gyro_range_dps = 500,
		           .gyro_udps_per_count = is_head ? 17500 : 15267,
		           .accel_range_g = 2,
		           .accel_counts_per_g = 16384,
		           .mag_nt_per_count = is_head ? 150 : 0 },
		.gyro_bias_rads = vec3_scale((struct vec3){ 1.2, -0.8, 0.6 }, RAD_PER_DEG),
		.gyro_gain = { 1.002, 0.998, 1.002 },
		.accel_offset_ms2 = { 0.02, -0.015, 0.025 },
		.accel_gain = { 1.002, 0.999, 0.998 },
		.mag_offset_ut = { 9, -14, 5 },
		.mag_gain = { 1.05, 0.97, 0.99 },
		.gyro_noise_rads = (is_head ? 0.25 : 0.05) * RAD_PER_DEG,
		.accel_noise_ms2 = is_head ? 0.01 : 0.04,
		.random = seed,
		/* So that every run passes the clock's wrap-around. */
		.frame = { .clock_us = UINT32_MAX - 4000000 },
	};
}

bool sim_sensor_command(struct sim_sensor *sensor, enum wire_command command, uint16_t value)
{
	if (command == WIRE_COMMAND_LASER) {
		sensor->laser_steps = value ? WIRE_LASER_HOLD_MS * SIM_RATE_HZ / 1000 : 0;
	} else if (command == WIRE_COMMAND_GYRO_RANGE) {
		sensor->hello.gyro_range_dps = value;
		sensor->hello.gyro_udps_per_count = 35U * value;
		sensor->hello_due = true;
	}
	return command != WIRE_COMMAND_BOOTLOADER;
}

static void quantise(struct vec3 value, double unit, int16_t counts[3])
{
	for (int axis = 0; axis < 3; axis++)
		counts[axis] =
			(int16_t)clamp(round(vec3_at(value, axis) / unit), INT16_MIN, INT16_MAX);
}

static struct vec3 spoil(struct sim_sensor *sensor, struct vec3 truth, struct vec3 gain,
                         struct vec3 offset, double noise)
{
	return vec3_add(vec3_add(vec3_times(truth, gain), offset),
	                random_vec3(&sensor->random, noise));
}

static struct wire_sample measure(struct sim_sensor *sensor, const struct sim_pose *pose)
{
	const struct wire_hello *hello = &sensor->hello;
	const struct quat attitude = pose->world_from_body;
	const struct vec3 rate_rads = vec3_scale(
		quat_to_turn(quat_mul(quat_inverse(sensor->last.world_from_body), attitude)),
		SIM_RATE_HZ);
	const struct vec3 velocity_ms =
		vec3_scale(vec3_sub(pose->place_mm, sensor->last.place_mm), 1e-3 * SIM_RATE_HZ);
	const struct vec3 force_ms2 =
		vec3_add_scaled(vec3_scale(VEC3_Z, GRAVITY_MS2),
	                        vec3_sub(velocity_ms, sensor->velocity_ms), SIM_RATE_HZ);
	const double warmed_c =
		WARMING_C * (1 - exp(-(double)sensor->steps * SIM_STEP_S / WARMING_S));
	const struct vec3 bias_rads =
		vec3_add_scaled(sensor->gyro_bias_rads, VEC3_X, warmed_c * BIAS_RADS_PER_C);
	const double mm_per_tick = wheel_mm_per_tick(&WHEEL_GEOMETRY_DEFAULT);
	struct wire_sample counts = {
		.temp_centi_c = (int16_t)(100 * (22 + warmed_c)),
		.buttons = pose->buttons,
		.flags = WIRE_SAMPLE_ACCEL_VALID |
		         (sensor->laser_steps > 0 ? WIRE_SAMPLE_LASER_ON : 0),
		.ticks = (int32_t)floor(pose->rolled_mm / mm_per_tick),
	};

	quantise(spoil(sensor, rate_rads, sensor->gyro_gain, bias_rads, sensor->gyro_noise_rads),
	         hello->gyro_udps_per_count * 1e-6 * RAD_PER_DEG, counts.gyro);
	quantise(spoil(sensor, quat_unrotate(attitude, force_ms2), sensor->accel_gain,
	               sensor->accel_offset_ms2, sensor->accel_noise_ms2),
	         GRAVITY_MS2 / hello->accel_counts_per_g, counts.accel);
	if (hello->mag_nt_per_count && sensor->steps % 2 == 0) {
		quantise(spoil(sensor, quat_unrotate(attitude, FIELD_UT), sensor->mag_gain,
		               sensor->mag_offset_ut, 0.3),
		         hello->mag_nt_per_count * 1e-3, counts.mag);
		counts.flags |= WIRE_SAMPLE_MAG_FRESH;
	}
	sensor->velocity_ms = velocity_ms;
	return counts;
}

static size_t send_frame(struct sim_sensor *sensor, uint8_t *out)
{
	const size_t size = wire_encode(&sensor->frame, out);

	sensor->frame.sequence++;
	return size;
}

size_t sim_sensor_step(struct sim_sensor *sensor, const struct sim_pose *pose,
                       uint8_t out[SIM_BYTES_MAX])
{
	size_t size = 0;

	if (sensor->steps == 0)
		sensor->last = *pose;
	if (sensor->hello_due || sensor->steps % SIM_RATE_HZ == 0) {
		const uint8_t head_only =
			sensor->hello.kind == WIRE_KIND_HEAD ? WIRE_CHIP_OK : WIRE_CHIP_NONE;
		const struct wire_health health = {
			.chips = { { WIRE_CHIP_OK }, { head_only }, { head_only } }
		};

		wire_pack_hello(&sensor->frame, &sensor->hello);
		size += send_frame(sensor, out + size);
		wire_pack_health(&sensor->frame, &health);
		size += send_frame(sensor, out + size);
	}

	const struct wire_sample counts = measure(sensor, pose);

	wire_pack_sample(&sensor->frame, sensor->hello.kind, &counts);
	size += send_frame(sensor, out + size);
	sensor->frame.clock_us += 1000000 / SIM_RATE_HZ;
	sensor->laser_steps -= sensor->laser_steps > 0;
	sensor->hello_due = false;
	sensor->last = *pose;
	sensor->steps++;
	return size;
}
