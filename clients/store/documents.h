/* Shapes and protocols that the clinic has saved, each as the JSON of its file. */
#pragma once

#include "clients/store/store.h"

#define DOCUMENT_SHAPE "shape"
#define DOCUMENT_PROTOCOL "protocol"

struct document {
	const char *name, *json;
	/* 0 for one that serves everybody. */
	int64_t patient_id;
};

struct document_list {
	struct document *items;
	size_t count;
};

/* Replaces one of the same kind, name and patient. */
bool document_save(struct store *store, const char *kind, const struct document *document,
                   struct problem *problem);
bool document_remove(struct store *store, const char *kind, const char *name, int64_t patient_id,
                     struct problem *problem);
/* The patient's own, the newest first, and then those for everybody. */
bool documents_find(struct store *store, const char *kind, int64_t patient_id, struct arena *arena,
                    struct document_list *found, struct problem *problem);
