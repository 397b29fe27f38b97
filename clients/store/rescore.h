/* Scores stored exams again from their raw samples. */
#pragma once

#include "clients/store/exams.h"
#include "daemon/core/exam/rerun.h"

struct rescored {
	Pb__ExamState state;
	Pb__ExamResult *result;
	/* Samples that were used, and that were lost before they could be stored. */
	int64_t samples, missing;
};

/* Sees the exam after each sample. Returns false to stop. */
typedef bool rerun_watcher(void *data, const struct rerun *rerun, const Pb__Event *event);

/* `watch` may be NULL. */
bool exam_rescore(struct store *store, const struct stored_exam *exam, rerun_watcher *watch,
                  void *data, struct arena *arena, struct rescored *rescored,
                  struct problem *problem);
/* Marks the exams that other daemons left open as interrupted, with what they had measured. */
bool exams_close_abandoned(struct store *store, uint64_t living_instance_id,
                           struct problem *problem);
