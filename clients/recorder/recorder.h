/*
 * Takes the stream to the database. Whatever goes wrong, the cure is the same: forget what is not
 * on disk, and ask the daemon for everything after what is.
 */
#pragma once

#include "clients/recorder/keeper.h"

/* Starts zeroed but for the first five fields. */
struct recorder {
	struct sensord *client;
	struct store *store;
	bool all;
	double max_bytes, max_age_s;

	/* Of the daemon being followed; 0 for none. */
	uint64_t instance_id;
	/* Whether the sequences below follow on from what is on disk. */
	bool in_step;
	uint64_t sequences[TOPIC_COUNT];
	struct backlog backlog;
	struct keeper keeper;
	uint64_t exam_sequence_on_disk;
	uint32_t patient_id;

	bool urgent, abandoned_closed;
	int64_t written_ns, reported_ns, expired_ns, lag_ns;
	double unexpired_bytes;
	/* Why the last write failed; empty if it did not. */
	struct problem failure;
	struct problem inbox_failure;
	int64_t published_revision;
};

bool recorder_open(struct recorder *recorder, struct problem *problem);
/* Writes what is left. Fails if that cannot be done. */
bool recorder_close(struct recorder *recorder, struct problem *problem);
/* Waits a moment for events, and does whatever is due. */
void recorder_turn(struct recorder *recorder);
