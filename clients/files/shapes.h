/* The shape file; docs/exams.md describes it. */
#pragma once

#include "clients/store/documents.h"
#include "proto/message/json.h"

/* NULL on failure, as below. */
Pb__Shape *shape_from_json(struct arena *arena, json_t *json, struct problem *problem);
Pb__Shape *shape_from_text(struct arena *arena, const char *text, struct problem *problem);
Pb__Shape *shape_file_read(struct arena *arena, const char *path, struct problem *problem);
json_t *shape_to_json(const Pb__Shape *shape);
bool shape_save(struct store *store, const Pb__Shape *shape, int64_t patient_id,
                struct problem *problem);

/*
 * Gives a plan's shape its points, if it names a saved one. A tracing that names none gets the
 * shape last assigned to the patient. The store may be NULL.
 */
bool shape_look_up(struct store *store, int64_t patient_id, Pb__ExamPlan *plan, struct arena *arena,
                   struct problem *problem);
