#include "daemon/service/head_channel.h"

static void start_pipeline(struct head_channel *channel, const struct calibration *calibration)
{
	const struct config *config = channel->channel.config;
	const struct head_settings settings = {
		.method = config->method,
		.use_mag = config->use_mag == MAG_ALWAYS || (config->use_mag == MAG_IF_CALIBRATED &&
		                                             calibration->done[CALIBRATION_MAG]),
		.distance_mm = config->distance_mm,
	};

	head_init(&channel->head, &settings, calibration);
	channel->channel.saved_learnt_s = 0;
}

void head_channel_init(struct head_channel *channel)
{
	struct calibration none;
	struct screen screen;

	calibration_init(&none);
	start_pipeline(channel, &none);
	channel->channel.motion = &channel->head.motion;
	channel->gyro_range_dps = channel->channel.config->gyro_range_dps;
	if (screen_fit_value(channel->channel.shelf->screens->fit, &screen)) {
		channel->head.screen = screen;
		channel->stale = "sensord was restarted";
	}
}

void head_channel_restart(struct head_channel *channel, const char *why)
{
	const struct screen screen = channel->head.screen;

	start_pipeline(channel, &channel->channel.entry->calibration);
	if (screen.width_mm == 0)
		return;
	channel->head.screen = screen;
	channel->stale = channel->stale ? channel->stale : why;
}

static void publish_spot(struct head_channel *channel, const struct exam *exam)
{
	const struct head *head = &channel->head;
	struct stamp stamp = channel->channel.stamp;
	Pb__Spot spot = PB__SPOT__INIT;
	Pb__Target target = target_message(&exam->target);

	spot.x_mm = head->spot.x_mm;
	spot.y_mm = head->spot.y_mm;
	spot.off_screen = head->spot.off_screen;
	spot.away = head->spot.away;
	spot.measured = exam->measuring && exam->trace.count > 0;
	spot.outside = exam->outside;
	spot.target = target.radius_mm > 0 ? &target : NULL;
	stamp.quality = head->spot_quality;
	stream_publish(channel->channel.stream, TOPIC_SPOT, &stamp, &spot);
}

static void publish_orientation(struct head_channel *channel)
{
	const struct head *head = &channel->head;
	const struct head_angles angles = head_angles_of(head_from_neutral(head));
	Pb__Orientation orientation = PB__ORIENTATION__INIT;

	orientation.w = head->orientation.w;
	orientation.x = head->orientation.x;
	orientation.y = head->orientation.y;
	orientation.z = head->orientation.z;
	orientation.rotation_deg = (float)angles.rotation_deg;
	orientation.flexion_deg = (float)angles.flexion_deg;
	orientation.side_bend_deg = (float)angles.side_bend_deg;
	stream_publish(channel->channel.stream, TOPIC_ORIENTATION, &channel->channel.stamp,
	               &orientation);
}

uint32_t head_channel_publish(struct head_channel *channel, const struct sample *raw,
                              int64_t time_ns, const struct exam *exam)
{
	const uint32_t pressed = raw->buttons & ~channel->buttons;

	channel_stamp(&channel->channel, time_ns);
	/* The spot goes first: a patient is steering by it. */
	publish_spot(channel, exam);
	publish_orientation(channel);
	channel_publish_raw(&channel->channel, raw);
	channel->buttons = raw->buttons;
	return pressed;
}

void head_channel_keep_range(struct head_channel *channel)
{
	struct device *device = &channel->channel.device;

	if (device->hello.gyro_range_dps != channel->gyro_range_dps)
		device_command(device, WIRE_COMMAND_GYRO_RANGE, (uint16_t)channel->gyro_range_dps);
}

Pb__Screen *head_channel_screen(const struct head_channel *channel, struct arena *arena)
{
	const Pb__ScreenSize *size = shelf_screen_size(channel->channel.shelf, "");
	Pb__Screen *screen = screen_new(arena, &channel->head.screen);

	if (size && screen->width_mm > 0)
		screen->name = arena_text(arena, size->name);
	if (channel->stale)
		screen->stale = arena_text(arena, channel->stale);
	return screen;
}
