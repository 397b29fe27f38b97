/* The daemon's side of recording: it hands out recent events, and knows how the recorder is doing.
 */
#pragma once

#include "daemon/service/stream.h"

enum {
	FORGOTTEN_MAX = 256
};

/* Starts zeroed but for the stream. */
struct archive {
	const struct stream *stream;
	struct arena arena;
	Pb__Recorder *recorder;
	int64_t heard_ns;
	/* A ring of the patients erased last. */
	uint32_t forgotten[FORGOTTEN_MAX];
	size_t forgotten_count;
};

void archive_close(struct archive *archive);
/* The topic must exist. */
Pb__Events *archive_recall(const struct archive *archive, const Pb__Recall *recall,
                           struct arena *arena);
void archive_forget(struct archive *archive, uint32_t patient_id);
bool archive_forgot(const struct archive *archive, uint32_t patient_id);

/* Returns whether that is news. */
bool archive_report(struct archive *archive, const Pb__Recorder *recorder);
Pb__Recorder *archive_recorder(const struct archive *archive, struct arena *arena);
