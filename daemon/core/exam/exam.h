/*
 * One examination, as a run of trials. Samples and actions go in; instructions and scores come
 * out. The daemon and the scoring of stored samples both drive it, and so agree to the last bit.
 */
#pragma once

#include "daemon/core/exam/neck.h"
#include "daemon/core/exam/trace.h"
#include "daemon/core/messages/pipeline.h"
#include "daemon/core/spine/measures.h"

enum {
	/* Repeated ones included. */
	EXAM_TRIALS_MAX = 128
};

/* Starts zeroed. It is large, so keep it off the stack. */
struct exam {
	const struct exam_kind *kind;
	const Pb__ExamPlan *plan;
	struct head *head;
	struct wheel *wheel;
	/* Holds the trials that have ended. */
	struct arena arena;

	Pb__ExamState state;
	/* It stands still in a pause. */
	double t_s;
	struct trial {
		Pb__Trial *message;
		unsigned flags;
	} trials[EXAM_TRIALS_MAX];
	size_t trial_count;
	/* Each trial of the plan has a slot, and may be tried more than once. */
	bool filled[EXAM_TRIALS_MAX];
	unsigned slot, slots;
	uint32_t attempt;
	bool screen_known;

	/* The trial under way. `part` is a place in the kind's list. */
	int part, phase;
	bool measuring;
	double started_s, trial_s, phase_s, progress;
	unsigned flags;
	struct trace trace;
	Pb__Path *curve;
	union neck_trial neck;
	struct stillness stillness;
	double dwelt_s;
	/* Where it goes on after a pause. */
	struct point left_at_mm;

	/* What the patient is to do. `step` counts the changes. */
	const char *instruction;
	Pb__Sound sound;
	uint32_t step;
	struct cue cue;
	struct target target;
	/* Of the newest sample. */
	bool outside;
};

/* The plan must have come from plan_resolve(), and must outlive the exam. */
void exam_init(struct exam *exam, const Pb__ExamPlan *plan, struct head *head, struct wheel *wheel);
void exam_release(struct exam *exam);

bool exam_is_over(Pb__ExamState state);
/* Whether that action sets a paused or ended exam going, and so needs a pipeline. */
bool exam_needs_pipeline(const struct exam *exam, Pb__Act act);
bool exam_allows(const struct exam *exam, const Pb__ExamAction *action, struct problem *problem);
/* A refused action changes nothing. */
bool exam_act(struct exam *exam, const Pb__ExamAction *action, struct problem *problem);
/* Call it whenever the exam's pipeline has taken a sample. */
void exam_follow(struct exam *exam);

/* Sets the fields from `kind` to `scores`. */
void exam_describe(const struct exam *exam, struct arena *arena, Pb__Exam *message);
/* It points into the exam. */
Pb__ExamResult *exam_result(const struct exam *exam, struct arena *arena);
Pb__Target target_message(const struct target *target);
