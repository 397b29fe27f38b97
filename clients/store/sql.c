#include "clients/store/sql.h"

#include <errno.h>
#include <string.h>

void sql_fail(struct store *store, const char *format, ...)
{
	va_list arguments;

	if (store->failed)
		return;
	va_start(arguments, format);
	problem_vset(&store->failure, format, arguments);
	va_end(arguments);
	store->failed = true;
}

static void fail(struct store *store)
{
	const int code = sqlite3_errcode(store->db) & 0xff, error = sqlite3_system_errno(store->db);

	if (code == SQLITE_FULL ||
	    (code == SQLITE_IOERR && (error == ENOSPC || error == EFBIG || error == EDQUOT)))
		sql_fail(store, "%s: the disk is full; what is already stored is safe",
		         store->path);
	else if (code == SQLITE_READONLY)
		sql_fail(store, "%s: the database or its folder is read-only for this user",
		         store->path);
	else if (code == SQLITE_BUSY)
		sql_fail(store, "%s: another program keeps the database locked", store->path);
	else if (code == SQLITE_NOTADB)
		sql_fail(store, "%s: this is not a database", store->path);
	else if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && error)
		sql_fail(store, "%s: %s: %s", store->path, sqlite3_errmsg(store->db),
		         strerror(error));
	else
		sql_fail(store, "%s: %s", store->path, sqlite3_errmsg(store->db));
}

static int bind_bytes(sqlite3_stmt *statement, int place, ProtobufCBinaryData bytes)
{
	return bytes.data ? sqlite3_bind_blob64(statement, place, bytes.data, bytes.len,
	                                        SQLITE_TRANSIENT)
	                  : SQLITE_OK;
}

static int bind_message(sqlite3_stmt *statement, int place, const ProtobufCMessage *message)
{
	struct arena arena = { 0 };
	const int code =
		message ? bind_bytes(statement, place, arena_pack(&arena, message)) : SQLITE_OK;

	arena_clear(&arena);
	return code;
}

static sqlite3_stmt *prepare(struct store *store, const char *sql, const char *types,
                             va_list values)
{
	sqlite3_stmt *statement = NULL;

	if (store->failed)
		return NULL;

	int code = sqlite3_prepare_v2(store->db, sql, -1, &statement, NULL);

	for (int place = 1; code == SQLITE_OK && *types; place++, types++) {
		if (*types == 'i' || *types == 'n') {
			const int64_t number = va_arg(values, int64_t);

			if (number != 0 || *types == 'i')
				code = sqlite3_bind_int64(statement, place, number);
		} else if (*types == 'd') {
			code = sqlite3_bind_double(statement, place, va_arg(values, double));
		} else if (*types == 's') {
			code = sqlite3_bind_text(statement, place, va_arg(values, const char *), -1,
			                         SQLITE_TRANSIENT);
		} else if (*types == 'b') {
			code = bind_bytes(statement, place, va_arg(values, ProtobufCBinaryData));
		} else {
			code = bind_message(statement, place, va_arg(values, const void *));
		}
	}
	if (code == SQLITE_OK)
		return statement;
	fail(store);
	sqlite3_finalize(statement);
	return NULL;
}

sqlite3_stmt *sql_query(struct store *store, const char *sql, const char *types, ...)
{
	va_list values;

	va_start(values, types);
	sqlite3_stmt *statement = prepare(store, sql, types, values);
	va_end(values);
	return statement;
}

bool sql_row(struct store *store, sqlite3_stmt *statement)
{
	const int code = statement && !store->failed ? sqlite3_step(statement) : SQLITE_DONE;

	if (code == SQLITE_ROW)
		return true;
	if (code != SQLITE_DONE)
		fail(store);
	sqlite3_finalize(statement);
	return false;
}

int64_t sql_run(struct store *store, const char *sql, const char *types, ...)
{
	int64_t result = 0;
	va_list values;

	va_start(values, types);
	sqlite3_stmt *statement = prepare(store, sql, types, values);
	va_end(values);
	while (sql_row(store, statement))
		result = sqlite3_column_int64(statement, 0);
	return result;
}

void sql_script(struct store *store, const char *sql)
{
	if (!store->failed && sqlite3_exec(store->db, sql, NULL, NULL, NULL) != SQLITE_OK)
		fail(store);
}

char *sql_text(sqlite3_stmt *statement, int column, struct arena *arena)
{
	const char *text = (const char *)sqlite3_column_text(statement, column);

	return arena_text(arena, text ? text : "");
}

void *sql_message(struct store *store, sqlite3_stmt *statement, int column,
                  const ProtobufCMessageDescriptor *type, struct arena *arena)
{
	if (sqlite3_column_type(statement, column) == SQLITE_NULL)
		return NULL;

	const void *bytes = sqlite3_column_blob(statement, column);
	void *message =
		arena_unpack(arena, type, bytes, (size_t)sqlite3_column_bytes(statement, column));

	if (!message)
		sql_fail(store, "%s: a stored %s is damaged", store->path, type->short_name);
	return message;
}

bool sql_done(struct store *store, struct problem *problem)
{
	const bool ok = !store->failed;

	if (!ok)
		*problem = store->failure;
	store->failed = false;
	return ok;
}

void store_begin(struct store *store)
{
	sql_script(store, "BEGIN IMMEDIATE");
}

bool store_commit(struct store *store, struct problem *problem)
{
	sql_script(store, "COMMIT");
	if (!sqlite3_get_autocommit(store->db))
		sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
	return sql_done(store, problem);
}
