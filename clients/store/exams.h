#pragma once

#include "clients/store/store.h"

struct stored_exam {
	int64_t id, patient_id, started_s;
	Pb__ExamState state;
	/* The local date, as YYYY-MM-DD. A patient's exams of one day are a visit. */
	const char *day;
	const char *note;
	/* Neither is NULL, nor is the setup's plan. */
	Pb__ExamSetup *setup;
	Pb__ExamResult *result;
	/* A walk that nobody has looked at. */
	bool is_new;
};

/* The oldest first. */
struct exam_list {
	struct stored_exam *items;
	size_t count;
};

bool exam_get(struct store *store, int64_t id, struct arena *arena, struct stored_exam *exam,
              struct problem *problem);
/* The patient 0 stands for all, and then the results are left empty. The day may be NULL. */
bool exams_find(struct store *store, int64_t patient_id, const char *day, struct arena *arena,
                struct exam_list *found, struct problem *problem);
/* The exams of that day, or of the last if it is NULL. The result points into the list. */
struct exam_list exams_of_visit(const struct exam_list *all, const char *day);
/* By what the daemon calls it; 0 if it is not stored. */
int64_t exam_id_of(struct store *store, uint64_t instance_id, uint32_t number);
bool exam_set_note(struct store *store, int64_t id, const char *note, struct problem *problem);

/* The rest is for inside a transaction. */

/* Returns the id of a new exam, or 0 if its patient has been erased. */
int64_t exam_insert(struct store *store, const Pb__ExamSetup *setup);
void exam_set_result(struct store *store, int64_t id, Pb__ExamState state,
                     const Pb__ExamResult *result);
/* Adds or updates the exam that an event of the topic `exam` tells of. Returns its id, or 0. */
int64_t exam_update(struct store *store, const Pb__Event *event);

/* Where a recorder left off with a daemon's exams. All zero if it has none of them. */
struct exam_bookmark {
	uint64_t event_sequence, sample_sequence;
	uint32_t number;
	Pb__ExamSetup *setup;
};

struct exam_bookmark exam_bookmark(struct store *store, uint64_t instance_id, struct arena *arena);
