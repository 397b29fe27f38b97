/* Walks, which are exams whose samples came from a phone, and the links by which they come. */
#pragma once

#include "clients/store/exams.h"

/* Analyses and stores it, unless the patient has a walk with that digest. Gives the exam's id. */
bool walk_file(struct store *store, int64_t patient_id, const Pb__Walk *walk, const char *digest,
               int64_t *exam_id, struct problem *problem);
/* NULL on failure. */
Pb__Walk *walk_load(struct store *store, int64_t exam_id, struct arena *arena,
                    struct problem *problem);
bool walk_mark_seen(struct store *store, int64_t exam_id, struct problem *problem);

struct link {
	/* The patient is 0 for a self-check, which stores nothing. */
	int64_t id, patient_id;
	const char *hash;
	/* The second is 0 unless it was revoked. */
	int64_t expires_s, revoked_s;
	int walk_s;
};

struct link_list {
	struct link *items;
	size_t count;
};

/* Sets the id. */
bool link_save(struct store *store, struct link *link, struct problem *problem);
bool link_revoke(struct store *store, int64_t id, struct problem *problem);
/* The patient -1 stands for all. The hash may be NULL. */
bool links_find(struct store *store, int64_t patient_id, const char *hash, struct arena *arena,
                struct link_list *found, struct problem *problem);
bool link_is_open(const struct link *link, int64_t time_s);

/* The gateway's inbox, as the recorder was last told; NULL for none. */
const char *store_inbox(struct store *store, struct arena *arena);
bool store_set_inbox(struct store *store, const char *folder, struct problem *problem);
