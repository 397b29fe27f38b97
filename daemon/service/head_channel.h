/* Runs the head's pipeline, and publishes orientation, spot and raw samples. */
#pragma once

#include "daemon/core/exam/exam.h"
#include "daemon/service/channel.h"

struct head_channel {
	struct channel channel;
	struct head head;
	/* Why the screen's calibration needs a check, or NULL. */
	const char *stale;
	double gyro_range_dps;
	uint32_t buttons;
};

/* Set the fields of `channel` up to `shelf` first. */
void head_channel_init(struct head_channel *channel);

/* Starts the pipeline afresh with the device's calibration, and keeps the screen as stale. */
void head_channel_restart(struct head_channel *channel, const char *why);

/* For a sample that `head` has taken. Returns the buttons that went down with it. */
uint32_t head_channel_publish(struct head_channel *channel, const struct sample *raw,
                              int64_t time_ns, const struct exam *exam);

/* Asks the device for `gyro_range_dps`, if it has another. */
void head_channel_keep_range(struct head_channel *channel);

Pb__Screen *head_channel_screen(const struct head_channel *channel, struct arena *arena);
