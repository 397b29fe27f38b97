/* A simulated device on the bench: true poses in, raw samples out, through real frames. */
#pragma once

#include "daemon/devices/device.h"
#include "daemon/devices/sim/sensor.h"
#include "tests/support/check.h"

struct bench {
	struct sim_sensor sensor;
	struct device device;
	struct sample sample;
};

static inline void bench_ignore(void *data)
{
	(void)data;
}

static inline void bench_keep(void *bench, const struct sample *sample, int64_t time_ns)
{
	(void)time_ns;
	((struct bench *)bench)->sample = *sample;
}

static inline void bench_init(struct bench *bench, enum wire_kind kind, uint64_t seed)
{
	static const struct device_listener listener = { bench_ignore, bench_keep, bench_ignore };

	sim_sensor_init(&bench->sensor, kind, seed);
	device_init(&bench->device, kind, &listener, bench);
	bench->sample = (struct sample){ 0 };
}

static inline struct sample bench_step(struct bench *bench, const struct sim_pose *pose)
{
	uint8_t bytes[SIM_BYTES_MAX];

	device_feed(&bench->device, bytes, sim_sensor_step(&bench->sensor, pose, bytes), 0);
	return bench->sample;
}

static inline struct quat turned_deg(struct vec3 axis, double angle_deg)
{
	return quat_from_turn(vec3_scale(axis, angle_deg * RAD_PER_DEG));
}
