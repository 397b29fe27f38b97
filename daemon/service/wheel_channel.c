#include "daemon/service/wheel_channel.h"

static void start_pipeline(struct wheel_channel *channel, const struct calibration *calibration)
{
	const struct config *config = channel->channel.config;

	wheel_init(&channel->wheel, &(struct wheel_settings){ config->method, config->geometry },
	           calibration, &channel->wheel.sweep);
	channel->channel.saved_learnt_s = 0;
	channel->trail.count = 0;
}

bool wheel_channel_init(struct wheel_channel *channel)
{
	struct calibration none;

	calibration_init(&none);
	start_pipeline(channel, &none);
	channel->channel.motion = &channel->wheel.motion;
	return sweep_reserve(&channel->wheel.sweep, SWEEP_LIVE_POINTS);
}

void wheel_channel_close(struct wheel_channel *channel)
{
	sweep_release(&channel->wheel.sweep);
	arena_clear(&channel->refined_arena);
}

void wheel_channel_restart(struct wheel_channel *channel)
{
	struct problem unused;

	if (channel->wheel.sweeping) {
		channel->wheel.sweep.quality |= QUALITY_GAP;
		wheel_channel_act(channel, SWEEP_ACTION_END, &unused);
	}
	start_pipeline(channel, &channel->channel.entry->calibration);
}

void wheel_channel_note(struct wheel_channel *channel, Pb__SweepAction action)
{
	channel->action = action;
	if (action == SWEEP_ACTION_START) {
		channel->sweep_number++;
		channel->trail.count = 0;
		channel->trail.spacing_mm = 0;
	} else if (action == SWEEP_ACTION_END) {
		struct trail refined;

		trail_of_sweep(&refined, &channel->wheel.sweep);
		arena_clear(&channel->refined_arena);
		channel->refined =
			trail_message(&channel->refined_arena, &refined, &channel->wheel.sweep);
		channel->refined->sweep = channel->sweep_number;
	}
}

Pb__SweepAction wheel_channel_sample(struct wheel_channel *channel, const struct sample *raw,
                                     int64_t time_ns)
{
	const struct wheel *wheel = &channel->wheel;
	const Pb__SweepAction action = wheel_update(&channel->wheel, raw);
	Pb__Trajectory point = PB__TRAJECTORY__INIT;

	if (action != SWEEP_ACTION_NONE)
		wheel_channel_note(channel, action);
	point.x_mm = wheel->point_mm.x;
	point.y_mm = wheel->point_mm.y;
	point.z_mm = wheel->point_mm.z;
	point.rolled_mm = wheel->rolled_mm;
	point.sweep = channel->sweep_number;
	point.sweeping = wheel->sweeping;
	point.action = channel->action;
	channel->action = SWEEP_ACTION_NONE;
	trail_add(&channel->trail, wheel->point_mm, wheel->rolled_mm);
	channel_stamp(&channel->channel, time_ns);
	stream_publish(channel->channel.stream, TOPIC_TRAJECTORY, &channel->channel.stamp, &point);
	channel_publish_raw(&channel->channel, raw);
	return action;
}

bool wheel_channel_act(struct wheel_channel *channel, Pb__SweepAction action,
                       struct problem *problem)
{
	if (!wheel_act(&channel->wheel, action))
		return problem_set(problem, "no sweep is under way");
	wheel_channel_note(channel, action);
	return true;
}

void wheel_channel_state(const struct wheel_channel *channel, Pb__State *state, struct arena *arena)
{
	state->trajectory = trail_message(arena, &channel->trail, &channel->wheel.sweep);
	state->trajectory->sweep = channel->sweep_number;
	state->refined = channel->refined;
}
