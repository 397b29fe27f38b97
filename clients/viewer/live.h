/* The daemon as this viewer knows it. All of it comes from the stream, so viewers agree. */
#pragma once

#include "clients/draw/stage.h"
#include "clients/lib/messages.h"
#include "daemon/core/neck/head.h"
#include "daemon/core/spine/trail.h"

enum change {
	CHANGED_STATUS = 1 << 0,
	CHANGED_SPOT = 1 << 1,
	CHANGED_ANGLES = 1 << 2,
	CHANGED_EXAM = 1 << 3,
	CHANGED_SWEEP = 1 << 4,
	/* The patient is to do something else now. */
	CHANGED_STEP = 1 << 5,
	/* Events were missed, so the daemon must be asked for its state. */
	CHANGED_UNSURE = 1 << 6,
	/* These two are the database's. */
	CHANGED_PATIENT = 1 << 7,
	CHANGED_RECORDS = 1 << 8,
	/* The daemon went, came or was restarted. */
	CHANGED_LINK = 1 << 9,
};

/* A path that can grow without limit. */
struct long_trace {
	GArray *x_mm, *y_mm, *outside;
	Pb__Trace message;
};

void long_trace_clear(struct long_trace *trace);
void long_trace_add(struct long_trace *trace, struct point place_mm, bool outside);
void long_trace_release(struct long_trace *trace);

/* Starts zeroed. */
struct live {
	enum sensord_link link;
	struct problem link_message;
	/* NULL while the daemon is away, as `exam` is while there is none. */
	const Pb__Status *status;
	const Pb__Exam *exam;
	const Pb__ExamSetup *setup;
	const Pb__ExamResult *result;
	struct arena status_arena, exam_arena, setup_arena, result_arena;
	uint64_t exam_sequence;

	Pb__Spot spot;
	Pb__Target target;
	int64_t spot_ns;
	unsigned spot_quality;
	struct head_angles angles;
	struct long_trace trace;
	uint64_t epoch;

	struct trail sweep;
	bool sweeping;
};

/* Both return bits of enum change. The first takes all that is queued. */
unsigned live_drain(struct live *live, struct sensord *client);
unsigned live_take_state(struct live *live, const Pb__State *state);
void live_release(struct live *live);

bool live_streams(const struct live *live, Pb__Device device);
struct scene live_scene(const struct live *live);
