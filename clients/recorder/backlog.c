#include "clients/recorder/backlog.h"

#include <string.h>

#include "clients/store/exams.h"
#include "clients/store/tapes.h"

void backlog_add(struct backlog *backlog, struct backlog_item item)
{
	if (item.encoded.len > 0)
		item.encoded.data = memcpy(arena_array(&backlog->arena, item.encoded.len, 1),
		                           item.encoded.data, item.encoded.len);
	backlog->items = arena_grow(&backlog->arena, backlog->items, backlog->count, &backlog->room,
	                            sizeof(item));
	backlog->items[backlog->count++] = item;
	backlog->bytes += item.encoded.len;
}

void backlog_clear(struct backlog *backlog)
{
	arena_clear(&backlog->arena);
	*backlog = (struct backlog){ 0 };
}

static void write_recording(const struct backlog *backlog, struct store *store,
                            uint64_t instance_id)
{
	struct tape tapes[TOPIC_COUNT] = { 0 };

	for (size_t i = 0; i < backlog->count; i++) {
		const struct backlog_item *item = &backlog->items[i];

		if (item->kind != ITEM_EVENT)
			continue;
		if (!tapes[item->topic].store)
			tape_open(&tapes[item->topic], store, instance_id, item->topic, 0);
		tape_add(&tapes[item->topic], item->sequence, item->patient_id, item->encoded);
	}
	for (int topic = 0; topic < TOPIC_COUNT; topic++)
		tape_close(&tapes[topic]);
}

static void write_exams(struct backlog *backlog, struct store *store, uint64_t instance_id)
{
	struct tape tape = { 0 };
	uint32_t number = 0;

	for (size_t i = 0; i < backlog->count; i++) {
		const struct backlog_item *item = &backlog->items[i];

		if (item->kind == ITEM_EXAM)
			exam_update(store, arena_unpack(&backlog->arena, &pb__event__descriptor,
			                                item->encoded.data, item->encoded.len));
		if (item->kind == ITEM_EXAM || item->kind == ITEM_EVENT)
			continue;
		if (item->exam_number != number) {
			const int64_t exam_id = exam_id_of(store, instance_id, item->exam_number);

			number = item->exam_number;
			tape_close(&tape);
			/* An erased patient's exam has no row. */
			if (exam_id)
				tape_open(&tape, store, instance_id, item->topic, exam_id);
		}
		if (tape.store && item->kind == ITEM_GAP)
			tape_add_gap(&tape, item->sequence, item->last_sequence);
		else if (tape.store)
			tape_add(&tape, item->sequence, item->patient_id, item->encoded);
	}
	tape_close(&tape);
}

bool backlog_write(struct backlog *backlog, struct store *store, uint64_t instance_id,
                   struct problem *problem)
{
	if (backlog->count == 0)
		return true;
	store_begin(store);
	write_exams(backlog, store, instance_id);
	write_recording(backlog, store, instance_id);
	backlog_clear(backlog);
	return store_commit(store, problem);
}
