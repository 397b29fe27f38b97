/* What the gateway does with what a phone sends. It answers only for what is on disk. */
#pragma once

#include <jansson.h>

#include "clients/files/phone/inbox.h"
#include "proto/common/files.h"

enum {
	UPLOAD_BYTES_MAX = 16 << 20,
	PUSH_BYTES_MAX = 1 << 20,
};

struct upload {
	const char *inbox, *hash;
	struct link_terms terms;
	const struct memory_file *body;
	/* The file's, and when it was recorded; either may be NULL. */
	const char *name, *started;
};

/* Each returns an HTTP status. On success the first gives a summary. */
unsigned upload_walk(const struct upload *upload, json_t **summary, struct problem *problem);
unsigned upload_push(const struct upload *upload, struct problem *problem);
/* Makes walks of the pushed recordings that have been quiet for this long. */
void uploads_finish_pushes(const char *inbox, double quiet_s);
