/* Reads what phone apps export. docs/gait.md lists the apps and the rules. */
#pragma once

#include "proto/common/problem.h"
#include "proto/message/arena.h"

struct phone_options {
	/* Of the file, and of all that is unpacked from it. */
	size_t bytes_max, unpacked_max;
	/* To m/s², for a file that does not say; 0 to work it out. */
	double factor;
};

#define PHONE_OPTIONS_DEFAULT ((struct phone_options){ 512 << 20, 1024 << 20 })

/*
 * Takes a file or an unpacked folder; `name` is what it was called, which can tell its sensor. The
 * walk holds times and accelerations, and nothing else of the file. Returns NULL on failure.
 */
Pb__Walk *phone_read(struct arena *arena, const char *path, const char *name,
                     const struct phone_options *options, struct problem *problem);
/* Keeps only acceleration and time of one body of Sensor Logger's HTTP push, as one line. NULL if
 * it is none. */
char *phone_clean_push(struct arena *arena, const char *body, size_t size, const char **session,
                       struct problem *problem);
/* Of the samples alone, since a walk may come again on another day or by another way. Free it. */
char *walk_digest(const Pb__Walk *walk);
