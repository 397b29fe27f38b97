/* Runs one exam at a time, and a protocol's exams in turn. It notes all that rescoring needs. */
#pragma once

#include "daemon/service/archive.h"
#include "daemon/service/calibrator.h"

/* Starts zeroed but for the first two fields. The calibrator leads to the channels and the laser.
 */
struct examiner {
	struct calibrator *calibrator;
	const struct archive *archive;
	/* Who the screen was last used by. */
	uint32_t last_patient_id;

	struct arena protocol_arena;
	const Pb__ExamStart *start;
	size_t exams_begun;
	/* When the next exam is due; 0 if it waits to be asked for. */
	int64_t next_ns;

	struct arena arena;
	Pb__ExamSetup *setup;
	size_t action_room, span_room;
	struct channel *channel;
	struct exam exam;
	uint32_t number;
	struct problem notice;
	bool followed;

	/* As of the last event. */
	struct {
		double t_s, setup_s;
		uint32_t step;
		size_t trial_count;
	} told;
};

/* An exam that is under way ends as interrupted. */
void examiner_stop(struct examiner *examiner);
void examiner_close(struct examiner *examiner);
bool examiner_busy(const struct examiner *examiner);

bool examiner_select(struct examiner *examiner, uint32_t patient_id, struct problem *problem);
void examiner_forget(struct examiner *examiner, uint32_t patient_id);
bool examiner_start(struct examiner *examiner, const Pb__ExamStart *start, struct problem *problem);
bool examiner_control(struct examiner *examiner, Pb__Act act, uint32_t trial,
                      struct problem *problem);
/* These two also serve outside an exam. */
void examiner_recentre(struct examiner *examiner);
bool examiner_sweep(struct examiner *examiner, Pb__SweepAction action, struct problem *problem);

/* These four take any channel, and pass over one that is not being examined. */
void examiner_follow(struct examiner *examiner, const struct channel *channel);
/* Call it after examiner_follow(), once the raw sample is published. */
void examiner_announce(struct examiner *examiner, const struct channel *channel);
void examiner_interrupt(struct examiner *examiner, const struct channel *channel);
struct cue examiner_cue(const struct examiner *examiner, const struct channel *channel);
/* Starts a protocol's next exam when it is due. Call it about once a second. */
void examiner_check(struct examiner *examiner, int64_t time_ns);

/* NULL if there is none to show. */
Pb__Exam *examiner_state(const struct examiner *examiner, struct arena *arena);
