/* The protocol file, and the protocols on offer; docs/exams.md describes them. */
#pragma once

#include "clients/store/documents.h"
#include "proto/message/json.h"

struct protocol_list {
	Pb__Protocol **items;
	size_t count;
};

/* NULL on failure. */
Pb__Protocol *protocol_file_read(struct arena *arena, const char *path, struct problem *problem);
json_t *protocol_to_json(const Pb__Protocol *protocol);
bool protocol_save(struct store *store, const Pb__Protocol *protocol, int64_t patient_id,
                   struct problem *problem);
/* The saved ones and then the built-in ones. The store may be NULL. */
bool protocols_find(struct store *store, int64_t patient_id, struct arena *arena,
                    struct protocol_list *found, struct problem *problem);
/* One that has just this exam. */
Pb__Protocol *protocol_of(struct arena *arena, Pb__ExamPlan *plan);
/* With the patient's level and saved shapes, if there is a store. NULL on failure. */
Pb__ExamStart *protocol_prepare(struct store *store, int64_t patient_id, Pb__Protocol *protocol,
                                struct arena *arena, struct problem *problem);
