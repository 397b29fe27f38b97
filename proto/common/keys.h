/* CURVE keys in files, each line a word and its value. docs/administration.md shows them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "proto/common/problem.h"

#define SERVER_KEY_DEFAULT "/etc/sensord/server.key"
#define KEY_LIST_DEFAULT "/etc/sensord/viewers"

enum {
	KEY_BYTES = 32,
	KEYS_ALLOWED_MAX = 256,
	/* The stream's; control is on the next. */
	NETWORK_PORT_DEFAULT = 5590,
};

struct key {
	uint8_t bytes[KEY_BYTES];
};

/* The daemon's has only the first two. */
struct key_file {
	struct key public, secret, server;
	char host[256];
	int port;
};

struct key_list {
	struct allowed_key {
		struct key key;
		bool may_control;
	} items[KEYS_ALLOWED_MAX];
	size_t count;
};

bool key_file_read(const char *path, struct key_file *file, struct problem *problem);
/* Without a file, the list is empty. */
bool key_list_read(const char *path, struct key_list *list, struct problem *problem);

struct key_text {
	char text[2 * KEY_BYTES + 1];
};

struct key_text key_text(const struct key *key);
