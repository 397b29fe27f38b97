#include "daemon/devices/device.h"

#include <stdio.h>
#include <string.h>

#include "daemon/core/motion/units.h"
#include "proto/common/now.h"

#define STALE_NS (250 * NS_PER_MS)
#define SILENCE_NS (750 * NS_PER_MS)
/* A hello comes every second, and a chip takes a moment to start. */
#define FIRST_SAMPLE_NS (3 * NS_PER_S)

void device_init(struct device *device, enum wire_kind kind, const struct device_listener *listener,
                 void *listener_data)
{
	*device = (struct device){ .kind = kind,
		                   .listener = listener,
		                   .listener_data = listener_data };
	problem_set(&device->message, "not in use");
}

const char *device_name(const struct device *device)
{
	return device->kind == WIRE_KIND_HEAD ? "head" : "wheel";
}

void device_set_state(struct device *device, Pb__DeviceState state, const char *format, ...)
{
	struct problem message;
	va_list arguments;

	va_start(arguments, format);
	problem_vset(&message, format, arguments);
	va_end(arguments);
	if (state == device->state && strcmp(message.text, device->message.text) == 0)
		return;
	device->state = state;
	device->message = message;
	device->listener->changed(device->listener_data);
}

void device_attach(struct device *device, const char *location, int64_t time_ns)
{
	snprintf(device->location, sizeof(device->location), "%s", location);
	device->decoder = (struct wire_decoder){ 0 };
	device->ledger = (struct wire_ledger){ 0 };
	device->counters.connections++;
	device->attached_ns = device->heard_ns = time_ns;
	device_set_state(device, DEVICE_STATE_CONNECTING, "plugged in, and starting");
}

static bool same_setup(const struct wire_hello *a, const struct wire_hello *b)
{
	return memcmp(a->serial, b->serial, sizeof(a->serial)) == 0 && a->flags == b->flags &&
	       a->gyro_udps_per_count == b->gyro_udps_per_count &&
	       a->accel_counts_per_g == b->accel_counts_per_g;
}

static void take_hello(struct device *device, const struct wire_hello *hello)
{
	const bool known = device->greeted && same_setup(hello, &device->hello);

	if (hello->protocol_version != WIRE_PROTOCOL_VERSION) {
		device->greeted = false;
		device_set_state(device, DEVICE_STATE_SILENT,
		                 "its firmware speaks protocol %u, and this sensord %u; flash the "
		                 "firmware that came with it",
		                 hello->protocol_version, WIRE_PROTOCOL_VERSION);
		return;
	}
	if (hello->kind != device->kind || !hello->gyro_udps_per_count || !hello->gyro_range_dps ||
	    !hello->accel_counts_per_g)
		return;
	device->hello = *hello;
	device->greeted = true;
	if (known)
		return;
	for (size_t i = 0; i < WIRE_SERIAL_SIZE; i++)
		snprintf(device->serial + 2 * i, 3, "%02X", hello->serial[i]);
	device->clock = (struct device_clock){ 0 };
	device->lost_some = false;
	device->listener->began(device->listener_data);
	device->listener->changed(device->listener_data);
}

static void take_health(struct device *device, const struct wire_health *health)
{
	const bool changed =
		memcmp(health->chips, device->health.chips, sizeof(health->chips)) != 0;

	device->health = *health;
	if (changed)
		device->listener->changed(device->listener_data);
}

void device_deliver(struct device *device, const struct sample *sample, int64_t time_ns)
{
	device->counters.samples++;
	if (device->state != DEVICE_STATE_STREAMING)
		device_set_state(device, DEVICE_STATE_STREAMING, "streaming");
	device->listener->sample(device->listener_data, sample, time_ns);
}

static void take_sample(struct device *device, const struct wire_sample *counts, uint32_t clock_us,
                        int64_t arrival_ns)
{
	const int64_t time_ns = device_clock_map(&device->clock, clock_us, arrival_ns);
	const bool laser_was_on = device->laser_on;
	struct sample sample;

	units_convert(&device->hello, counts, &sample);
	sample.t_s = (double)device->clock.device_ns / NS_PER_S;
	sample.quality |= device->lost_some ? QUALITY_GAP : 0;
	device->lost_some = false;
	device->laser_on = counts->flags & WIRE_SAMPLE_LASER_ON;
	device->heard_ns = arrival_ns;
	device_deliver(device, &sample, time_ns);
	if (device->laser_on != laser_was_on)
		device->listener->changed(device->listener_data);
}

static void take_frame(struct device *device, const struct wire_frame *frame, int64_t arrival_ns)
{
	const struct wire_loss loss = wire_account(&device->ledger, frame);
	struct wire_sample counts;
	struct wire_hello hello;
	struct wire_health health;

	/* A device that nobody read starts with what is stale; what it dropped then is no loss. */
	if (loss.in_device && arrival_ns - device->attached_ns < STALE_NS) {
		device->greeted = false;
	} else if (device->greeted && loss.restarted) {
		device->counters.restarts++;
		device->greeted = false;
	} else if (device->greeted) {
		device->counters.lost_in_device += loss.in_device;
		device->counters.lost_in_transit += loss.in_transit;
		device->lost_some |= loss.in_device || loss.in_transit;
	}

	if (device->greeted && wire_unpack_sample(frame, device->kind, &counts))
		take_sample(device, &counts, frame->clock_us, arrival_ns);
	else if (wire_unpack_hello(frame, &hello))
		take_hello(device, &hello);
	else if (device->greeted && wire_unpack_health(frame, &health))
		take_health(device, &health);
}

static void count_skipped(struct device *device)
{
	device->counters.skipped_bytes += device->decoder.skipped_bytes;
	device->decoder.skipped_bytes = 0;
}

void device_feed(struct device *device, const uint8_t *bytes, size_t size, int64_t arrival_ns)
{
	struct wire_frame frame;

	while (wire_decode(&device->decoder, &bytes, &size, &frame))
		take_frame(device, &frame, arrival_ns);
	count_skipped(device);
}

void device_detach(struct device *device, int64_t time_ns)
{
	struct wire_frame frame;

	while (wire_decode_rest(&device->decoder, &frame))
		take_frame(device, &frame, time_ns);
	count_skipped(device);
	device->greeted = device->laser_on = false;
	device->health = (struct wire_health){ 0 };
	device->location[0] = '\0';
}

void device_check(struct device *device, int64_t time_ns)
{
	const int64_t quiet_ns = time_ns - device->heard_ns;

	if (device->state == DEVICE_STATE_STREAMING && quiet_ns > SILENCE_NS)
		device_set_state(device, DEVICE_STATE_SILENT,
		                 "its samples have stopped; check the cable, or plug it in again");
	else if (device->state == DEVICE_STATE_CONNECTING && device->location[0] &&
	         quiet_ns > FIRST_SAMPLE_NS)
		device_set_state(device, DEVICE_STATE_SILENT,
		                 "plugged in, but it sends no samples");
}

bool device_command(struct device *device, enum wire_command command, uint16_t value)
{
	return device->greeted && device->command &&
	       device->command(device->driver, command, value);
}
