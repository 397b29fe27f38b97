#include "daemon/service/channel.h"

#include "daemon/devices/faults.h"
#include "proto/common/log.h"

#define LEARNING_WORTH_SAVING_S 60.0

void channel_begin(struct channel *channel)
{
	channel_save_learning(channel);
	channel->entry = shelf_find(channel->shelf, &channel->device);
	channel->simulated = channel->device.hello.flags & WIRE_HELLO_SIMULATED;
}

static void on_saved(void *data, const struct problem *problem)
{
	const struct channel *channel = data;

	if (problem)
		log_line(LOG_WARNING, device_name(&channel->device), "%s", problem->text);
}

void channel_save_learning(struct channel *channel)
{
	struct shelf_entry *entry = channel->entry;

	/* A replay may be of any device. */
	if (!entry || !channel->device.serial[0] || entry->fault.text[0] ||
	    channel->motion->learnt_s - channel->saved_learnt_s < LEARNING_WORTH_SAVING_S)
		return;
	entry->calibration.thermal = channel->motion->learnt;
	channel->saved_learnt_s = channel->motion->learnt_s;
	shelf_save(channel->shelf, entry, &entry->calibration, channel->simulated, on_saved,
	           channel);
}

void channel_stamp(struct channel *channel, int64_t time_ns)
{
	channel->stamp = stamp_at(time_ns);
	channel->stamp.device_time_s = channel->motion->sample.t_s;
	channel->stamp.device = channel->device.kind == WIRE_KIND_HEAD ? DEVICE_HEAD : DEVICE_WHEEL;
	channel->stamp.quality = channel->motion->sample.quality;
}

void channel_publish_raw(struct channel *channel, const struct sample *raw)
{
	struct stamp stamp = channel->stamp;
	struct sample_message message;

	stamp.quality = raw->quality;
	sample_message_init(&message, raw);
	stream_publish(channel->stream,
	               stamp.device == DEVICE_HEAD ? TOPIC_RAW_HEAD : TOPIC_RAW_WHEEL, &stamp,
	               &message.sample);
}

static void describe(const struct channel *channel, Pb__DeviceStatus *status, struct arena *arena)
{
	const struct device *device = &channel->device;
	const uint8_t *version = device->hello.firmware_version;

	status->serial = arena_text(arena, device->serial);
	if (device->serial[0])
		status->firmware =
			arena_printf(arena, "%u.%u.%u", version[0], version[1], version[2]);
	status->simulated = channel->simulated;
	status->rate_hz = device->hello.rate_hz;
	status->gyro_range_dps = device->hello.gyro_range_dps;
	status->accel_range_g = device->hello.accel_range_g;
	status->has_magnetometer = device->hello.mag_nt_per_count != 0;
	status->faults = arena_array(arena, DEVICE_FAULTS_MAX + 1, sizeof(char *));
	status->n_faults = device_faults(device, arena, status->faults);
	if (channel->entry->fault.text[0])
		status->faults[status->n_faults++] = arena_text(arena, channel->entry->fault.text);
	status->n_calibrated =
		calibration_names(arena, &channel->entry->calibration, &status->calibrated);
	status->quality = quality_new(arena, channel->stamp.quality);
	status->temp_c = channel->motion->sample.temp_c;
	status->clock_drift_ppm = round(-1e6 * device->clock.slope) + 0;
	status->bus_recoveries = device->health.bus_recoveries;
	status->illegal_steps = device->health.illegal_steps;
}

Pb__DeviceStatus *channel_status(const struct channel *channel, struct arena *arena)
{
	const struct device *device = &channel->device;
	Pb__DeviceStatus *status = ARENA_NEW(arena, device_status);

	status->state = device->state;
	status->message = arena_text(arena, device->message.text);
	status->location = arena_text(arena, device->location);
	status->samples = device->counters.samples;
	status->connections = device->counters.connections;
	status->restarts = device->counters.restarts;
	status->lost_in_device = device->counters.lost_in_device;
	status->lost_in_transit = device->counters.lost_in_transit;
	status->skipped_bytes = device->counters.skipped_bytes;
	if (channel->entry && (device->greeted || !device->serial[0]))
		describe(channel, status, arena);
	return status;
}

bool channel_check(const struct channel *channel, struct problem *problem)
{
	const struct device *device = &channel->device;

	return device->state == DEVICE_STATE_STREAMING ||
	       problem_set(problem, "the %s is not streaming: %s",
	                   device->kind == WIRE_KIND_HEAD ? "head sensor" : "wheel",
	                   device->message.text);
}
