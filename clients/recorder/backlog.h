/* What has been received and is not yet on disk. */
#pragma once

#include "clients/store/store.h"
#include "proto/common/endpoints.h"

struct backlog_item {
	enum {
		/* For the recording of everything. */
		ITEM_EVENT,
		ITEM_EXAM,
		/* These two belong to the exam before them. A gap reaches from `sequence` to
		 * `last_sequence`. */
		ITEM_SAMPLE,
		ITEM_GAP,
	} kind;
	enum topic topic;
	uint64_t sequence, last_sequence;
	uint32_t patient_id, exam_number;
	ProtobufCBinaryData encoded;
};

/* Starts zeroed. */
struct backlog {
	struct arena arena;
	struct backlog_item *items;
	size_t count, room, bytes;
};

/* Copies the bytes. */
void backlog_add(struct backlog *backlog, struct backlog_item item);
/* All of it or nothing. Either way, the backlog is empty afterwards. */
bool backlog_write(struct backlog *backlog, struct store *store, uint64_t instance_id,
                   struct problem *problem);
void backlog_clear(struct backlog *backlog);
