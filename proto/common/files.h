/* Writing files so that a crash or a full disk leaves either the old one or the new. */
#pragma once

#include <limits.h>
#include <stdio.h>
#include <sys/types.h>

#include "proto/common/problem.h"

/* For the clinic's group, and nobody else. */
#define PRIVATE_FILE_MODE 0660
#define PRIVATE_DIR_MODE 0750

struct new_file {
	FILE *stream;
	const char *path;
	/* Empty if the path is no regular file, and so is written directly. */
	char draft[PATH_MAX];
};

/* Like mkdir -p. */
bool make_directories(const char *path, mode_t mode, struct problem *problem);

/* `path` must outlive the file. "-" is standard output. */
bool new_file_open(struct new_file *file, const char *path, struct problem *problem);
/* Never writes through what is there, such as a symbolic link. */
bool new_file_replace(struct new_file *file, const char *path, struct problem *problem);

/* Puts the file in its place, on disk. One of these two must follow a successful open. */
bool new_file_commit(struct new_file *file, struct problem *problem);
void new_file_abandon(struct new_file *file);

bool write_file(const char *path, const void *bytes, size_t size, struct problem *problem);

/* Whether two paths lead to one existing file. */
bool same_file(const char *a, const char *b);

/* A file that exists only in memory, for readers that need a path. */
struct memory_file {
	int fd;
	size_t size;
	char path[32];
};

/* Close it either way. */
bool memory_file_open(struct memory_file *file, struct problem *problem);
bool memory_file_add(struct memory_file *file, const void *bytes, size_t size,
                     struct problem *problem);
void memory_file_close(struct memory_file *file);
