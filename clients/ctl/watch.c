#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "clients/ctl/columns.h"
#include "clients/ctl/live.h"
#include "daemon/core/messages/values.h"
#include "proto/common/endpoints.h"
#include "proto/common/now.h"
#include "proto/table/samples.h"

/* A daemon that was started in the same breath needs a moment. */
#define START_NS (2 * NS_PER_S)

enum {
	WAIT_MS = 100
};

struct watch {
	double count, seconds, every_s;
	bool all;
	double printed;
	int64_t printed_ns;
	bool was_up;
	struct row_writer writer;
};

static void print_event(struct watch *watch, const Pb__Event *event)
{
	const unsigned quality = quality_value(event->quality);
	const double t_s = event->device_time_s;
	struct sample sample;

	if (event->payload_case == PB__EVENT__PAYLOAD_ORIENTATION) {
		const Pb__Orientation *q = event->orientation;

		write_orientation(&watch->writer, t_s, (struct quat){ q->w, q->x, q->y, q->z },
		                  quality);
	} else if (event->payload_case == PB__EVENT__PAYLOAD_SPOT) {
		write_spot(&watch->writer, t_s,
		           (struct spot){ event->spot->x_mm, event->spot->y_mm,
		                          .away = event->spot->away },
		           quality);
	} else if (event->payload_case == PB__EVENT__PAYLOAD_TRAJECTORY) {
		const Pb__Trajectory *point = event->trajectory;

		write_point(&watch->writer, t_s,
		            (struct vec3){ point->x_mm, point->y_mm, point->z_mm }, quality);
	} else if (sample_value(event, &sample)) {
		sample_table_write(&watch->writer, &sample, event->device == DEVICE_WHEEL);
	} else if (event->payload_case == PB__EVENT__PAYLOAD_EXAM) {
		print_exam_state(event->exam);
	} else if (event->payload_case == PB__EVENT__PAYLOAD_STATUS) {
		print_status(event->status);
		putchar('\n');
	}
}

static void take_event(struct ctl *ctl, struct watch *watch, const struct sensord_event *event)
{
	if (event->type == SENSORD_EVENT_LINK) {
		problem_set(&ctl->problem, "%s", event->link.message);
		if (watch->was_up)
			fprintf(stderr, "sensorctl: %s\n", event->link.message);
		watch->was_up |= event->link.state == SENSORD_LINK_UP;
		return;
	}
	if (event->missed)
		fprintf(stderr, "sensorctl: fell behind, and skipped %" PRIu64 " events\n",
		        event->missed);
	if (watch->printed > 0 &&
	    (double)(event->time_ns - watch->printed_ns) < watch->every_s * NS_PER_S &&
	    watch->every_s > 0)
		return;
	if (ctl->json)
		ctl_print_json(message_to_json(&client_message(ctl->client)->base));
	else
		print_event(watch, client_message(ctl->client));
	watch->printed++;
	watch->printed_ns = event->time_ns;
}

bool run_watch(struct ctl *ctl)
{
	struct watch watch = { .count = INFINITY, .seconds = INFINITY, .writer = { stdout } };
	const struct option_spec options[] = {
		{ "count", "N", "end after this many events", .number = &watch.count, .low = 1,
		  .high = 1e15, .whole = true },
		{ "seconds", "N", "end after this long", .number = &watch.seconds, .low = 0,
		  .high = 1e9 },
		{ "every", "SECONDS", "print only one event in this time", .number = &watch.every_s,
		  .low = 0, .high = 1e6 },
		{ "all", NULL, "after falling behind, print the backlog too", .flag = &watch.all },
		{ 0 },
	};
	const char *topic = ctl_parse(ctl, options, NULL)[0];
	const int64_t start_ns = now_ns();

	if (topic_find(topic) == TOPIC_COUNT)
		ctl_usage_error(ctl, "there is no topic \"%s\"", topic);
	if (!ctl_client(ctl))
		return false;
	ctl_catch_signals();
	sensord_keep_backlog(ctl->client, watch.all);

	int got = sensord_subscribe(ctl->client, topic);

	while ((got >= 0 || got == -EINTR) && !ctl_interrupted() && watch.printed < watch.count &&
	       !ferror(stdout)) {
		const int64_t elapsed_ns = now_ns() - start_ns;
		const struct sensord_event *event;

		if ((double)elapsed_ns > watch.seconds * NS_PER_S ||
		    (!watch.was_up && ctl->problem.text[0] && elapsed_ns > START_NS))
			return watch.was_up || !ctl->problem.text[0];
		got = sensord_next(ctl->client, &event, 0);
		if (got == 0) {
			fflush(stdout);
			got = sensord_next(ctl->client, &event, WAIT_MS);
		}
		if (got > 0)
			take_event(ctl, &watch, event);
	}
	return got >= 0 || got == -EINTR ||
	       problem_set(&ctl->problem, "%s", sensord_error(ctl->client));
}
