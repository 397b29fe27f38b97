/* A tape holds one topic's events in order: all that a daemon published, or an exam's samples. */
#pragma once

#include "clients/store/store.h"
#include "proto/common/endpoints.h"

/* For inside a transaction. */
struct tape {
	struct store *store;
	int64_t id, exam_id;
	uint64_t last_sequence;
	/* The batch being gathered. */
	struct arena arena;
	ProtobufCBinaryData *events;
	size_t count, room, bytes;
	uint32_t patient_id;
};

/* Finds or makes it. The exam is 0 for a recording of everything. */
void tape_open(struct tape *tape, struct store *store, uint64_t instance_id, enum topic topic,
               int64_t exam_id);
/* Passes over an event that it has. `encoded` must last until the tape is closed. */
void tape_add(struct tape *tape, uint64_t sequence, uint32_t patient_id,
              ProtobufCBinaryData encoded);
void tape_add_gap(struct tape *tape, uint64_t first_sequence, uint64_t last_sequence);
void tape_close(struct tape *tape);
/* Of a recording; 0 if there is none. */
uint64_t tape_end(struct store *store, uint64_t instance_id, enum topic topic);

/* Drops the oldest of the recordings, never of the exams, until both limits hold. */
void tapes_expire(struct store *store, double max_bytes, double max_age_s);

/* Returns false to stop. */
typedef bool tape_reader(void *data, const Pb__Event *event);
/* An exam's raw events. `missing` gets the number that were lost, and may be NULL. */
bool tape_read(struct store *store, int64_t exam_id, tape_reader *read, void *data,
               int64_t *missing, struct problem *problem);
