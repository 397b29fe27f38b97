#include "clients/recorder/recorder.h"

#include <inttypes.h>
#include <string.h>

#include "clients/files/links.h"
#include "clients/store/patients.h"
#include "clients/store/rescore.h"
#include "clients/store/tapes.h"
#include "proto/common/log.h"
#include "proto/common/now.h"
#include "proto/common/translate.h"

#define WRITE_NS (500 * NS_PER_MS)
#define EXPIRE_NS (600 * NS_PER_S)
#define BEHIND_NS (5 * NS_PER_S)

enum {
	WAIT_MS = 250,
	BACKLOG_BYTES_MAX = 2 << 20
};

static bool follows(const struct recorder *recorder, enum topic topic)
{
	return recorder->all || topic == TOPIC_EXAM;
}

static void note_outcome(struct recorder *recorder, bool ok, const struct problem *problem)
{
	if (!ok && strcmp(problem->text, recorder->failure.text) != 0)
		log_line(LOG_ERR, "database", "%s", problem->text);
	if (ok && recorder->failure.text[0])
		log_line(LOG_INFO, "database", "writing works again");
	recorder->failure = ok ? (struct problem){ 0 } : *problem;
}

static void write_out(struct recorder *recorder)
{
	struct problem problem;

	recorder->written_ns = now_ns();
	if (recorder->backlog.count == 0)
		return;
	recorder->unexpired_bytes += (double)recorder->backlog.bytes;

	const bool ok =
		backlog_write(&recorder->backlog, recorder->store, recorder->instance_id, &problem);

	note_outcome(recorder, ok, &problem);
	recorder->in_step &= ok;
	if (recorder->in_step)
		recorder->exam_sequence_on_disk = recorder->keeper.at.event_sequence;
}

static void take(void *data, enum topic topic, const Pb__Event *event, ProtobufCBinaryData encoded)
{
	struct recorder *recorder = data;
	struct problem problem;

	if (!recorder->in_step ||
	    (follows(recorder, topic) && event->sequence <= recorder->sequences[topic]))
		return;
	if (recorder->all && recorder->sequences[topic] &&
	    event->sequence > recorder->sequences[topic] + 1)
		log_line(LOG_WARNING, "stream", "%" PRIu64 " events of %s were lost",
		         event->sequence - recorder->sequences[topic] - 1, topic_names[topic]);
	recorder->sequences[topic] = event->sequence;
	if (!keeper_take(&recorder->keeper, topic, event, encoded, &problem)) {
		backlog_clear(&recorder->backlog);
		recorder->in_step = false;
		return;
	}
	if (recorder->all)
		backlog_add(&recorder->backlog,
		            (struct backlog_item){ ITEM_EVENT, topic, event->sequence,
		                                   .patient_id = event->patient_id,
		                                   .encoded = encoded });
	recorder->urgent |=
		event->payload_case == PB__EVENT__PAYLOAD_EXAM && exam_is_over(event->exam->state);
	if (recorder->backlog.bytes > BACKLOG_BYTES_MAX)
		write_out(recorder);
}

/* Up to that sequence, or with 0 to the newest. */
static void refill(struct recorder *recorder, enum topic topic, uint64_t last_sequence)
{
	const struct recall recall = { recorder->instance_id, topic, recorder->sequences[topic] + 1,
		                       last_sequence };
	struct problem problem;

	/* A daemon that only hangs still has the events, so they must not be given up as lost. */
	if (recorder->in_step &&
	    !client_recall(recorder->client, &recall, take, recorder, &problem) &&
	    client_timed_out(recorder->client)) {
		write_out(recorder);
		recorder->in_step = false;
	}
}

static void get_in_step(struct recorder *recorder)
{
	struct problem problem;

	backlog_clear(&recorder->backlog);
	store_begin(recorder->store);
	keeper_restart(&recorder->keeper, recorder->store, recorder->instance_id);
	for (enum topic topic = 0; topic < TOPIC_COUNT; topic++)
		recorder->sequences[topic] =
			recorder->all ? tape_end(recorder->store, recorder->instance_id, topic) : 0;
	recorder->exam_sequence_on_disk = recorder->keeper.at.event_sequence;
	if (!recorder->all || recorder->exam_sequence_on_disk < recorder->sequences[TOPIC_EXAM])
		recorder->sequences[TOPIC_EXAM] = recorder->exam_sequence_on_disk;
	recorder->in_step = store_commit(recorder->store, &problem);
	if (!recorder->in_step)
		note_outcome(recorder, false, &problem);
	/* Exams come first, in case the disk has room for no more. */
	refill(recorder, TOPIC_EXAM, 0);
	write_out(recorder);
	for (enum topic topic = 0; topic < TOPIC_COUNT && recorder->all; topic++)
		refill(recorder, topic, 0);
}

static void change_daemon(struct recorder *recorder, uint64_t instance_id)
{
	if (recorder->in_step)
		keeper_salvage(&recorder->keeper);
	write_out(recorder);
	recorder->instance_id = instance_id;
	recorder->in_step = recorder->abandoned_closed = false;
	recorder->patient_id = 0;
	recorder->urgent = true;
	if (instance_id)
		get_in_step(recorder);
}

static void receive(struct recorder *recorder, const struct sensord_event *event)
{
	const Pb__Event *message = client_message(recorder->client);
	const enum topic topic = topic_find(event->topic);

	if (!message) {
		log_line(event->link.state == SENSORD_LINK_UP ? LOG_INFO : LOG_WARNING, "daemon",
		         "%s", event->link.message);
		if (event->link.state == SENSORD_LINK_ABSENT)
			change_daemon(recorder, 0);
		return;
	}
	if (message->instance_id != recorder->instance_id)
		change_daemon(recorder, message->instance_id);
	if (topic == TOPIC_COUNT)
		return;
	if (follows(recorder, topic) && message->sequence > recorder->sequences[topic] + 1)
		refill(recorder, topic, message->sequence - 1);
	take(recorder, topic, message,
	     (ProtobufCBinaryData){ event->encoded_size, (uint8_t *)event->encoded });
	recorder->patient_id = message->patient_id;
	if (topic == TOPIC_STATUS)
		recorder->lag_ns = now_ns() - message->time_ns;
}

static void report(struct recorder *recorder)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Recorder state = PB__RECORDER__INIT;
	struct problem unused;

	state.state = recorder->failure.text[0] ? RECORDER_STATE_FAILING
	              : recorder->lag_ns > BEHIND_NS || !recorder->in_step
	                      ? RECORDER_STATE_BEHIND
	                      : RECORDER_STATE_KEEPING_UP;
	state.message = state.state == RECORDER_STATE_FAILING ? recorder->failure.text
	                : state.state == RECORDER_STATE_BEHIND
	                        ? N_("the recorder is behind, and catching up")
	                        : N_("recording");
	state.exam_sequence = recorder->exam_sequence_on_disk;
	request.command_case = PB__REQUEST__COMMAND_REPORT_RECORDER;
	request.report_recorder = &state;
	client_call(recorder->client, &request, &unused);

	/* Whoever erased them may not have reached the daemon. */
	if (patient_is_erased(recorder->store, recorder->patient_id)) {
		request.command_case = PB__REQUEST__COMMAND_FORGET_PATIENT;
		request.forget_patient = recorder->patient_id;
		client_call(recorder->client, &request, &unused);
	}
}

static void tend_inbox(struct recorder *recorder)
{
	const int64_t revision = store_revision(recorder->store);
	struct problem problem = { 0 };
	int filed = 0;
	const bool ok = links_collect(recorder->store, &filed, &problem) &&
	                (revision == recorder->published_revision ||
	                 links_publish(recorder->store, &problem));

	if (filed > 0)
		log_line(LOG_INFO, "inbox", "walks filed: %d", filed);
	if (!ok && strcmp(problem.text, recorder->inbox_failure.text) != 0)
		log_line(LOG_ERR, "inbox", "%s", problem.text);
	recorder->inbox_failure = problem;
	recorder->published_revision = ok ? revision : 0;
}

static void tidy(struct recorder *recorder, int64_t time_ns)
{
	struct problem problem;

	if (!recorder->abandoned_closed) {
		recorder->abandoned_closed =
			exams_close_abandoned(recorder->store, recorder->instance_id, &problem);
		if (!recorder->abandoned_closed)
			note_outcome(recorder, false, &problem);
	}
	if (recorder->expired_ns && time_ns - recorder->expired_ns < EXPIRE_NS &&
	    recorder->unexpired_bytes < recorder->max_bytes / 10)
		return;
	store_begin(recorder->store);
	tapes_expire(recorder->store, recorder->max_bytes, recorder->max_age_s);
	if (!store_commit(recorder->store, &problem))
		note_outcome(recorder, false, &problem);
	recorder->expired_ns = time_ns;
	recorder->unexpired_bytes = 0;
}

void recorder_turn(struct recorder *recorder)
{
	const struct sensord_event *event;

	if (sensord_next(recorder->client, &event, WAIT_MS) > 0)
		receive(recorder, event);

	const int64_t time_ns = now_ns();
	const bool due = recorder->urgent || time_ns - recorder->reported_ns > NS_PER_S;

	if (due && recorder->instance_id && !recorder->in_step)
		get_in_step(recorder);
	/* No later event would show that an exam's last one was dropped. */
	else if (due && recorder->instance_id)
		refill(recorder, TOPIC_EXAM, 0);
	if (due || time_ns - recorder->written_ns > WRITE_NS)
		write_out(recorder);
	if (!due)
		return;
	tidy(recorder, time_ns);
	if (recorder->instance_id)
		report(recorder);
	tend_inbox(recorder);
	recorder->reported_ns = now_ns();
	recorder->urgent = false;
}

bool recorder_open(struct recorder *recorder, struct problem *problem)
{
	static const char *const for_exams[] = { "exam", "raw", "status", NULL },
				 *const for_all[] = { "", NULL };

	recorder->keeper.client = recorder->client;
	recorder->keeper.backlog = &recorder->backlog;
	/* Until it is known whether their daemon is still there. */
	recorder->abandoned_closed = true;
	sensord_keep_backlog(recorder->client, true);
	for (const char *const *topic = recorder->all ? for_all : for_exams; *topic; topic++)
		if (sensord_subscribe(recorder->client, *topic) < 0)
			return problem_set(problem, "%s", sensord_error(recorder->client));
	return true;
}

bool recorder_close(struct recorder *recorder, struct problem *problem)
{
	const int64_t end_ns = now_ns() + NS_PER_S;
	const struct sensord_event *event;

	while (now_ns() < end_ns && sensord_next(recorder->client, &event, 0) > 0)
		receive(recorder, event);
	for (enum topic topic = 0; topic < TOPIC_COUNT; topic++)
		if (follows(recorder, topic))
			refill(recorder, topic, 0);
	write_out(recorder);
	recorder->expired_ns = 0;
	tidy(recorder, end_ns);
	backlog_clear(&recorder->backlog);
	arena_clear(&recorder->keeper.arena);
	*problem = recorder->failure;
	return !problem->text[0];
}
