/* Exams and their scores as JSON and CSV. */
#pragma once

#include <stdio.h>

#include "clients/store/exams.h"
#include "clients/store/patients.h"
#include "proto/message/json.h"

/* What an export is made of. */
struct chart {
	struct patient_record patient;
	struct exam_list exams;
};

/* The day may be NULL for all. Fails if there is no exam. */
bool chart_load(struct store *store, int64_t patient_id, const char *day, struct arena *arena,
                struct chart *chart, struct problem *problem);
/* Leaves out name, date of birth, reference, and all else that someone has typed. */
void chart_anonymise(struct chart *chart);

/* An object with keys like "standing.kyphosis_deg". */
json_t *scores_to_json(Pb__Score *const *scores, size_t count);
json_t *texts_to_json(char *const *texts, size_t count);
json_t *patient_to_json(const struct patient_record *patient);
/* With its plan, scores and trials, or only what a list shows. */
json_t *exam_to_json(const struct stored_exam *exam, bool whole);

bool scores_export(const struct chart *chart, const char *path, bool as_json,
                   struct problem *problem);
/* Takes over the reference. */
bool json_file_write(const char *path, json_t *json, struct problem *problem);
