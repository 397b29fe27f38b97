#include "clients/ctl/live.h"

#include <poll.h>
#include <stdio.h>

#include "proto/common/now.h"

enum {
	RENEW_MS = 250
};

static bool run_state(struct ctl *ctl)
{
	ctl_parse(ctl, NULL, NULL);

	const Pb__Reply *reply = ctl_ask(ctl, PB__REQUEST__COMMAND_GET_STATE);

	return reply && ctl_print_json(message_to_json(&reply->state->base));
}

static bool run_recentre(struct ctl *ctl)
{
	ctl_parse(ctl, NULL, NULL);
	return ctl_done(ctl, ctl_ask(ctl, PB__REQUEST__COMMAND_RECENTRE));
}

static bool run_laser(struct ctl *ctl)
{
	double seconds = 1e9;
	const struct option_spec options[] = { { "seconds", "N", "end after this long",
		                                 .number = &seconds, .low = 0, .high = 1e6 },
		                               { 0 } };

	ctl_parse(ctl, options, NULL);
	ctl_catch_signals();

	const int64_t end_ns = now_ns() + (int64_t)(seconds * NS_PER_S);
	bool said = ctl->json;

	if (!ctl_client(ctl))
		return false;
	while (!ctl_interrupted() && now_ns() < end_ns) {
		if (sensord_laser(ctl->client, true) < 0)
			return problem_set(&ctl->problem, "%s", sensord_error(ctl->client));
		if (!said)
			puts("The laser is on until this command ends. Keep it away from eyes.");
		fflush(stdout);
		said = true;
		poll(NULL, 0, RENEW_MS);
	}
	sensord_laser(ctl->client, false);
	return ctl_done(ctl, true);
}

static bool run_sweep(struct ctl *ctl)
{
	int place = 0;
	const struct option_spec action = { .value = ctl->command->operands, .choice = &place };
	Pb__Request request = PB__REQUEST__INIT;

	if (!option_set(&action, ctl_parse(ctl, NULL, NULL)[0], &ctl->problem))
		ctl_usage_error(ctl, "%s", ctl->problem.text);
	request.command_case = PB__REQUEST__COMMAND_SWEEP;
	request.sweep = SWEEP_ACTION_START + place;
	return ctl_done(ctl, ctl_call(ctl, &request));
}

static bool run_range(struct ctl *ctl)
{
	static const uint32_t ranges_dps[] = { 250, 500, 2000 };
	int place = 0;
	const struct option_spec range = { .value = ctl->command->operands, .choice = &place };
	Pb__Request request = PB__REQUEST__INIT;

	if (!option_set(&range, ctl_parse(ctl, NULL, NULL)[0], &ctl->problem))
		ctl_usage_error(ctl, "%s", ctl->problem.text);
	request.command_case = PB__REQUEST__COMMAND_SET_GYRO_RANGE_DPS;
	request.set_gyro_range_dps = ranges_dps[place];
	return ctl_done(ctl, ctl_call(ctl, &request));
}

static bool run_bootloader(struct ctl *ctl)
{
	ctl_parse(ctl, NULL, NULL);
	return ctl_done(ctl, ctl_ask(ctl, PB__REQUEST__COMMAND_ENTER_BOOTLOADER));
}

const struct command live_commands[] = {
	{ "status", "", "Show the devices, and what to do about each.", run_status },
	{ "watch", "TOPIC",
	  "Print a topic's events as they come.\nThe topics are orientation, spot, trajectory, "
	  "exam, status, raw.head and raw.wheel.",
	  run_watch },
	{ "state", "", "Print the newest values and the trajectory so far, as JSON.", run_state },
	{ "recentre", "", "Make the head's present pose the neutral one.", run_recentre },
	{ "laser", "", "Keep the laser on for as long as this command runs.", run_laser },
	{ "sweep", "start|mark|end", "Do what the wheel's button does.", run_sweep },
	{ "range", "250|500|2000", "Set the range of the head's gyro, in deg/s.", run_range },
	{ "bootloader", "", "Restart the head sensor for flashing.", run_bootloader },
	{ 0 },
};
