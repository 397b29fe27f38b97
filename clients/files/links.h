/* The clinic's side of the gateway: it hands out links, and files what comes by them. */
#pragma once

#include "clients/store/walks.h"

#define LINK_DAYS_DEFAULT 30
#define WALK_S_DEFAULT 15

struct new_link {
	struct link link;
	/* They hold the token, which is stored nowhere, so they can be shown only now. */
	const char *url, *push_url;
};

/* The patient is 0 for a self-check. The address may be NULL, for the one that the gateway gives.
 */
bool link_make(struct store *store, int64_t patient_id, double days, int walk_s,
               const char *address, struct arena *arena, struct new_link *made,
               struct problem *problem);
/* Makes the inbox agree with the database: open links are there, and nothing of erased patients is.
 */
bool links_publish(struct store *store, struct problem *problem);
/* Files the walks that wait in the inbox. `filed` gets their number. */
bool links_collect(struct store *store, int *filed, struct problem *problem);
