/* Runs the wheel's pipeline, and publishes trajectory and raw samples. */
#pragma once

#include "daemon/core/spine/trail.h"
#include "daemon/core/spine/wheel.h"
#include "daemon/service/channel.h"

struct wheel_channel {
	struct channel channel;
	struct wheel wheel;
	uint32_t sweep_number;
	/* For the next event to carry. */
	Pb__SweepAction action;
	struct trail trail;
	struct arena refined_arena;
	Pb__Path *refined;
};

/* Set the fields of `channel` up to `shelf` first. False without memory. */
bool wheel_channel_init(struct wheel_channel *channel);
void wheel_channel_close(struct wheel_channel *channel);

/* Starts the pipeline afresh with the device's calibration. */
void wheel_channel_restart(struct wheel_channel *channel);

/* Returns what the button did. */
Pb__SweepAction wheel_channel_sample(struct wheel_channel *channel, const struct sample *raw,
                                     int64_t time_ns);

/* Does what the button would. */
bool wheel_channel_act(struct wheel_channel *channel, Pb__SweepAction action,
                       struct problem *problem);

/* For an action that `wheel` has already taken. */
void wheel_channel_note(struct wheel_channel *channel, Pb__SweepAction action);
/* Sets the two paths. */
void wheel_channel_state(const struct wheel_channel *channel, Pb__State *state,
                         struct arena *arena);
