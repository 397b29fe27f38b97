/*
 * The folder that the gateway shares with the recorder. Each file is named after the SHA-256 of a
 * link's token, and nothing in it says whose that is:
 *   HASH.link       a link that is open, as "1 EXPIRES WALK_SECONDS SELF_CHECK"
 *   HASH-ID.walk    an encoded Walk that waits to be filed
 *   HASH-ID.push    Sensor Logger's messages so far
 *   address         where phones reach the gateway
 */
#pragma once

#include <glib.h>
#include <stdint.h>

#include "proto/common/problem.h"

#define INBOX_DEFAULT "/var/lib/sensord-inbox"
#define INBOX_ADDRESS "address"

enum {
	HASH_LENGTH = 64,
	INBOX_FILE_MAX = 64 << 20,
};

struct link_terms {
	int64_t expires_s;
	int walk_s;
	bool self_check;
};

/* Free both results. */
char *token_hash(const char *token);
char *link_terms_text(const struct link_terms *terms);
/* False if there is no such link. */
bool link_terms_read(const char *inbox, const char *hash, struct link_terms *terms);

/* Neither side trusts the other, so these follow no symbolic link. NULL unless it is a plain file
 * within the size. */
GBytes *inbox_read(const char *inbox, const char *name, size_t size_max);
bool inbox_write(const char *inbox, const char *name, const void *bytes, size_t size,
                 struct problem *problem);
void inbox_remove(const char *inbox, const char *name);
