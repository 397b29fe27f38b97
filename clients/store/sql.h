/*
 * The store's own way to SQLite. `types` has a letter for each parameter: i for an int64_t, n for
 * one that is NULL when 0, d for a double, s for a string, b for a ProtobufCBinaryData, and m for a
 * message, which may be NULL. The first failure is kept until sql_done() reports it.
 */
#pragma once

#include <sqlite3.h>

#include "clients/store/store.h"

struct store {
	sqlite3 *db;
	char *path;
	bool failed;
	struct problem failure;
};

/* NULL after a failure, which sql_row() takes as no rows. */
sqlite3_stmt *sql_query(struct store *store, const char *sql, const char *types, ...);
/* Finalises the statement after its last row, so go on until it returns false. */
bool sql_row(struct store *store, sqlite3_stmt *statement);
/* Returns the first column of the last row, or 0. */
int64_t sql_run(struct store *store, const char *sql, const char *types, ...);
void sql_script(struct store *store, const char *sql);

char *sql_text(sqlite3_stmt *statement, int column, struct arena *arena);
/* NULL if the column is. Damage is a failure. */
void *sql_message(struct store *store, sqlite3_stmt *statement, int column,
                  const ProtobufCMessageDescriptor *type, struct arena *arena);

__attribute__((format(printf, 2, 3))) void sql_fail(struct store *store, const char *format, ...);
/* Whether all went well since the last call. */
bool sql_done(struct store *store, struct problem *problem);

/* Each step takes the schema one version up. A released step is never changed. */
extern const char *const schema_steps[];
extern const int64_t schema_version;
