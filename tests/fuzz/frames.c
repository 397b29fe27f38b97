/* Bytes from a device, as they are and as the payloads of sound frames, through both pipelines. */
#include <string.h>

#include "daemon/core/neck/head.h"
#include "daemon/core/spine/measures.h"
#include "daemon/core/spine/wheel.h"
#include "daemon/devices/device.h"
#include "tests/fuzz/fuzz.h"

static struct head head;
static struct wheel wheel;

static void ignore(void *data)
{
	(void)data;
}

static void take(void *data, const struct sample *sample, int64_t time_ns)
{
	(void)data;
	(void)time_ns;
	head_update(&head, sample);
	wheel_update(&wheel, sample);
	require(isfinite(head.spot.x_mm + head.spot.y_mm + vec3_norm(wheel.point_mm)));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const struct device_listener listener = { ignore, take, ignore };
	struct arena arena = { 0 };
	struct calibration none;
	struct device device;
	struct wire_frame frame;

	calibration_init(&none);
	head_init(&head, &(struct head_settings){ .use_mag = true, .distance_mm = 3000 }, &none);
	require(sweep_reserve(&wheel.sweep, 64));
	wheel_init(&wheel, &(struct wheel_settings){ .geometry = WHEEL_GEOMETRY_DEFAULT }, &none,
	           &wheel.sweep);
	device_init(&device, size % 2 ? WIRE_KIND_WHEEL : WIRE_KIND_HEAD, &listener, NULL);
	device_feed(&device, data, size, 0);
	/* A fuzzer would hardly ever get a CRC right. */
	for (size_t at = 0; at + sizeof(frame) <= size; at += sizeof(frame)) {
		uint8_t bytes[WIRE_FRAME_MAX];

		memcpy(&frame, data + at, sizeof(frame));
		frame.size %= sizeof(frame.payload) + 1;
		device_feed(&device, bytes, wire_encode(&frame, bytes), (int64_t)at * 100000);
	}
	device_detach(&device, 0);
	wheel_act(&wheel, SWEEP_ACTION_END);
	spine_measures(curve_of_sweep(&arena, &wheel.sweep), POSTURE_STANDING,
	               &(struct scores){ &arena });
	arena_clear(&arena);
	return 0;
}
