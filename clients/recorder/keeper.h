/* Follows the daemon's exams, and gathers the raw samples that each has used. */
#pragma once

#include "clients/lib/messages.h"
#include "clients/recorder/backlog.h"
#include "clients/store/exams.h"

enum {
	RECENT_EVENTS = 1024,
	RECENT_BYTES = 240
};

/* Starts zeroed but for the first two fields. */
struct keeper {
	struct sensord *client;
	struct backlog *backlog;
	uint64_t instance_id;
	struct arena arena;
	struct exam_bookmark at;
	bool running;
	/* The last raw events of each device, so that an exam's end is whole though the daemon is
	 * gone. */
	struct recent {
		uint64_t sequence;
		uint32_t patient_id, size;
		uint8_t bytes[RECENT_BYTES];
	} recent[2][RECENT_EVENTS];
};

/* Goes on from what is stored of that daemon. */
void keeper_restart(struct keeper *keeper, struct store *store, uint64_t instance_id);
/* Takes an event of any topic. False if a daemon that is still there could not be asked. */
bool keeper_take(struct keeper *keeper, enum topic topic, const Pb__Event *event,
                 ProtobufCBinaryData encoded, struct problem *problem);
/* For a daemon that has died: keeps the samples that came after its last word on the exam. */
void keeper_salvage(struct keeper *keeper);
