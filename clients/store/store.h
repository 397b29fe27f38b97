/* The clinic's database. docs/records.md describes its tables. A store belongs to one thread. */
#pragma once

#include <stdint.h>

#include "proto/common/problem.h"
#include "proto/message/arena.h"

#define DATABASE_DEFAULT "/var/lib/sensord-records/clinic.db"

struct store;

enum store_mode {
	STORE_EXISTING,
	STORE_CREATE
};

/* Brings an older schema up to date, and refuses a newer one untouched. NULL on failure. */
struct store *store_open(const char *path, enum store_mode mode, struct problem *problem);
void store_close(struct store **store);
const char *store_path(const struct store *store);
bool store_writable(struct store *store, struct problem *problem);

/*
 * A failure inside a transaction makes the later calls do nothing, and store_commit() reports it
 * and takes all of them back.
 */
void store_begin(struct store *store);
bool store_commit(struct store *store, struct problem *problem);
/* Changes with anything that a viewer lists. */
int64_t store_revision(struct store *store);

/* A whole copy as of one moment, however busy the recorder is. */
bool store_backup(struct store *store, const char *path, struct problem *problem);

struct store_check {
	int64_t schema, patients, exams, recordings;
	/* Stream events that are stored, and that were lost inside recordings and exams. */
	int64_t messages, missing;
};

/* Reads everything. Fails on damage, and fills in what it can all the same. */
bool store_check(struct store *store, struct store_check *check, struct problem *problem);
