/* What the head's and the wheel's ways from device to stream have in common. */
#pragma once

#include "daemon/core/motion/motion.h"
#include "daemon/service/config.h"
#include "daemon/service/shelf.h"
#include "daemon/service/stream.h"

struct channel {
	struct device device;
	const struct config *config;
	struct stream *stream;
	struct shelf *shelf;
	/* NULL until the device has begun. */
	struct shelf_entry *entry;
	bool simulated;
	/* The pipeline's, and how much of its learning is on the shelf. */
	const struct motion *motion;
	double saved_learnt_s;
	/* Of the newest sample. */
	struct stamp stamp;
	struct problem logged;
};

/* Finds the calibration for the device that has just begun. */
void channel_begin(struct channel *channel);

/* Puts what rest has taught about temperature on the shelf, for the device's next start. */
void channel_save_learning(struct channel *channel);

/* Sets `stamp`. Call it after the pipeline has taken the sample. */
void channel_stamp(struct channel *channel, int64_t time_ns);
void channel_publish_raw(struct channel *channel, const struct sample *raw);

Pb__DeviceStatus *channel_status(const struct channel *channel, struct arena *arena);

/* Fails unless samples are coming. */
bool channel_check(const struct channel *channel, struct problem *problem);
