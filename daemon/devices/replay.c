#include "daemon/devices/replay.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "daemon/core/motion/timing.h"
#include "daemon/devices/timer.h"
#include "proto/table/samples.h"

/* A client's other subscriptions are on their way when its first arrives. */
#define LEAD_NS (100 * NS_PER_MS)
/* A longer step is a jump of the table's clock, and is not waited for. */
#define PAUSE_MAX_S 10.0

enum {
	BURST_MAX = 64
};

struct replay {
	struct sample_table table;
	struct device *device;
	sd_event_source *timer;
	double speed;
	bool started;
	struct timing timing;
	struct sample next;
	int64_t next_ns;
};

static bool advance(struct replay *replay)
{
	const double last_s = replay->timing.last_s;
	const bool first = !replay->timing.started;
	struct problem problem;
	const int got = sample_table_next(&replay->table, &replay->next, &problem);

	if (got < 0)
		device_set_state(replay->device, DEVICE_STATE_ENDED, "%s", problem.text);
	if (got == 0)
		device_set_state(replay->device, DEVICE_STATE_ENDED, "the replay has ended");
	if (got <= 0)
		return false;

	const struct step step = timing_step(&replay->timing, replay->next.t_s);
	const double wait_s = step.t_s - last_s;

	if (!first)
		replay->next_ns += (int64_t)((wait_s >= 0 && wait_s < PAUSE_MAX_S
		                                      ? wait_s
		                                      : fmin(step.dt_s, PAUSE_MAX_S)) /
		                             replay->speed * NS_PER_S);
	return true;
}

static int on_time(sd_event_source *timer, uint64_t time_us, void *data)
{
	struct replay *replay = data;
	const int64_t time_ns = now_ns();

	(void)time_us;
	for (int burst = 0; burst < BURST_MAX && replay->next_ns <= time_ns; burst++) {
		device_deliver(replay->device, &replay->next, replay->next_ns);
		if (!advance(replay))
			return 0;
	}
	timer_set(timer, replay->next_ns);
	return 0;
}

static bool survey(const char *path, uint16_t *rate_hz, struct problem *problem)
{
	struct sample_table table;
	struct timing timing = { 0 };
	struct sample sample;
	struct stat status;
	int got = -1;

	if (strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)))
		return problem_set(problem, "%s: a replay needs a file, not a pipe", path);
	if (sample_table_open(&table, path, problem))
		while ((got = sample_table_next(&table, &sample, problem)) > 0)
			timing_step(&timing, sample.t_s);
	sample_table_close(&table);
	*rate_hz =
		timing.usual_dt_s > 1.0 / UINT16_MAX ? (uint16_t)round(1 / timing.usual_dt_s) : 0;
	return got == 0;
}

struct replay *replay_new(sd_event *loop, const char *path, double speed, struct device *head,
                          struct device *wheel, struct problem *problem)
{
	struct replay *replay = calloc(1, sizeof(*replay));
	uint16_t rate_hz;

	if (!replay || timer_new(loop, &replay->timer, on_time, replay) < 0) {
		problem_set(problem, "out of memory");
		goto fail;
	}
	if (!survey(path, &rate_hz, problem) || !sample_table_open(&replay->table, path, problem))
		goto fail;
	replay->speed = speed;
	replay->device = replay->table.has_ticks ? wheel : head;
	device_attach(replay->device, basename(path), now_ns());
	replay->device->hello = (struct wire_hello){ .rate_hz = rate_hz,
		                                     .mag_nt_per_count = replay->table.has_mag };
	device_set_state(replay->device, DEVICE_STATE_CONNECTING,
	                 "the replay waits for its first subscriber");
	return replay;

fail:
	replay_free(&replay);
	return NULL;
}

void replay_free(struct replay **replay)
{
	if (!*replay)
		return;
	sd_event_source_disable_unref((*replay)->timer);
	sample_table_close(&(*replay)->table);
	free(*replay);
	*replay = NULL;
}

struct device *replay_device(const struct replay *replay)
{
	return replay->device;
}

void replay_start(struct replay *replay)
{
	struct device *device = replay->device;

	if (replay->started)
		return;
	replay->started = true;
	replay->next_ns = now_ns() + LEAD_NS;
	if (!advance(replay))
		return;
	device->hello.flags = replay->next.quality & QUALITY_SIMULATED ? WIRE_HELLO_SIMULATED : 0;
	device->listener->began(device->listener_data);
	timer_set(replay->timer, replay->next_ns);
}
