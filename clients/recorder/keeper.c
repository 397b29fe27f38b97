#include "clients/recorder/keeper.h"

#include <string.h>

#include "daemon/core/exam/plan.h"

void keeper_restart(struct keeper *keeper, struct store *store, uint64_t instance_id)
{
	arena_clear(&keeper->arena);
	if (instance_id != keeper->instance_id)
		memset(keeper->recent, 0, sizeof(keeper->recent));
	keeper->instance_id = instance_id;
	keeper->at = exam_bookmark(store, instance_id, &keeper->arena);
	keeper->running = false;
}

static enum topic raw_topic(const struct keeper *keeper)
{
	return plan_device(keeper->at.setup->plan->kind) == DEVICE_WHEEL ? TOPIC_RAW_WHEEL
	                                                                 : TOPIC_RAW_HEAD;
}

static void lose_up_to(struct keeper *keeper, uint64_t sequence)
{
	if (sequence <= keeper->at.sample_sequence)
		return;
	backlog_add(keeper->backlog,
	            (struct backlog_item){ ITEM_GAP, raw_topic(keeper),
	                                   keeper->at.sample_sequence + 1, sequence,
	                                   .exam_number = keeper->at.number });
	keeper->at.sample_sequence = sequence;
}

static void keep(struct keeper *keeper, uint64_t sequence, uint32_t patient_id,
                 ProtobufCBinaryData encoded)
{
	lose_up_to(keeper, sequence - 1);
	backlog_add(keeper->backlog,
	            (struct backlog_item){ ITEM_SAMPLE, raw_topic(keeper), sequence, sequence,
	                                   patient_id, keeper->at.number, encoded });
	keeper->at.sample_sequence = sequence;
}

static void keep_recalled(void *keeper, enum topic topic, const Pb__Event *event,
                          ProtobufCBinaryData encoded)
{
	(void)topic;
	keep(keeper, event->sequence, event->patient_id, encoded);
}

static void keep_recent(struct keeper *keeper, uint64_t last_sequence)
{
	for (uint64_t next = keeper->at.sample_sequence + 1; next <= last_sequence; next++) {
		struct recent *recent =
			&keeper->recent[raw_topic(keeper) == TOPIC_RAW_WHEEL][next % RECENT_EVENTS];

		if (recent->sequence != next)
			return;
		keep(keeper, next, recent->patient_id,
		     (ProtobufCBinaryData){ recent->size, recent->bytes });
	}
}

static bool gather(struct keeper *keeper, uint64_t first_sequence, uint64_t last_sequence,
                   struct problem *problem)
{
	if (keeper->at.sample_sequence + 1 < first_sequence)
		keeper->at.sample_sequence = first_sequence - 1;
	keep_recent(keeper, last_sequence);
	if (keeper->at.sample_sequence >= last_sequence)
		return true;

	const struct recall recall = { keeper->instance_id, raw_topic(keeper),
		                       keeper->at.sample_sequence + 1, last_sequence };

	if (!client_recall(keeper->client, &recall, keep_recalled, keeper, problem) &&
	    client_timed_out(keeper->client))
		return false;
	lose_up_to(keeper, last_sequence);
	return true;
}

static bool take_exam(struct keeper *keeper, const Pb__Event *event, ProtobufCBinaryData encoded,
                      struct problem *problem)
{
	const Pb__Exam *exam = event->exam;

	if (exam->number != keeper->at.number)
		keeper->at = (struct exam_bookmark){ .number = exam->number };
	if (exam->setup && exam->setup->plan) {
		arena_clear(&keeper->arena);
		keeper->at.setup = arena_copy(&keeper->arena, &exam->setup->base);
	}
	keeper->at.event_sequence = event->sequence;
	keeper->running = exam->state == EXAM_STATE_RUNNING;
	if (exam->setup)
		backlog_add(keeper->backlog,
		            (struct backlog_item){ ITEM_EXAM, .encoded = encoded });

	/* Having joined in the middle, the setup comes within two seconds. */
	const Pb__ExamSetup *setup = keeper->at.setup;

	for (size_t i = 0; setup && i < setup->n_spans; i++)
		if (!gather(keeper, setup->spans[i]->first_sequence,
		            i + 1 < setup->n_spans ? setup->spans[i]->last_sequence
		                                   : exam->sample_sequence,
		            problem))
			return false;
	return true;
}

bool keeper_take(struct keeper *keeper, enum topic topic, const Pb__Event *event,
                 ProtobufCBinaryData encoded, struct problem *problem)
{
	if ((topic == TOPIC_RAW_HEAD || topic == TOPIC_RAW_WHEEL) && encoded.len <= RECENT_BYTES) {
		struct recent *recent =
			&keeper->recent[topic == TOPIC_RAW_WHEEL][event->sequence % RECENT_EVENTS];

		recent->sequence = event->sequence;
		recent->patient_id = event->patient_id;
		recent->size = (uint32_t)encoded.len;
		memcpy(recent->bytes, encoded.data, encoded.len);
	}
	return event->payload_case != PB__EVENT__PAYLOAD_EXAM ||
	       event->sequence <= keeper->at.event_sequence ||
	       take_exam(keeper, event, encoded, problem);
}

void keeper_salvage(struct keeper *keeper)
{
	if (keeper->running && keeper->at.setup)
		keep_recent(keeper, UINT64_MAX);
	keeper->running = false;
}
