#include <string.h>

#include "clients/store/batch.h"

static void count(struct store *store, struct store_check *check)
{
	check->schema = sql_run(store, "PRAGMA user_version", "");
	check->patients = sql_run(store, "SELECT count(*) FROM patients", "");
	check->exams = sql_run(store, "SELECT count(*) FROM exams", "");
	check->recordings =
		sql_run(store,
	                "SELECT count(DISTINCT instance_id) FROM tapes WHERE exam_id IS NULL"
	                " AND EXISTS (SELECT 1 FROM batches WHERE tape_id = tapes.id)",
	                "");
	check->messages =
		sql_run(store, "SELECT total(count) FROM batches WHERE state = 'stored'", "");
	/* What was noted as lost, and any hole that nothing accounts for. */
	check->missing =
		sql_run(store, "SELECT total(count) FROM batches WHERE state = 'lost'", "") +
		sql_run(store,
	                "SELECT total(hole) FROM (SELECT max(last_sequence) - min(first_sequence) "
	                "+ 1 - total(count) AS hole"
	                " FROM tapes JOIN batches ON tape_id = tapes.id WHERE exam_id IS NULL "
	                "GROUP BY tapes.id)",
	                "");
}

static void read_everything(struct store *store)
{
	struct arena arena = { 0 };
	sqlite3_stmt *rows = sql_query(store, "PRAGMA integrity_check(1)", "");

	while (sql_row(store, rows))
		if (strcmp(sql_text(rows, 0, &arena), "ok") != 0)
			sql_fail(store, "%s is damaged: %s", store->path,
			         sql_text(rows, 0, &arena));
	if (sql_run(store, "SELECT count(*) FROM pragma_foreign_key_check", "") > 0)
		sql_fail(store, "%s is damaged: some rows belong to nothing", store->path);

	rows = sql_query(store, "SELECT setup, result FROM exams", "");
	while (sql_row(store, rows)) {
		arena_clear(&arena);
		sql_message(store, rows, 0, &pb__exam_setup__descriptor, &arena);
		sql_message(store, rows, 1, &pb__exam_result__descriptor, &arena);
	}
	rows = sql_query(store, "SELECT " BATCH_COLUMNS " FROM batches WHERE state = 'stored'", "");
	while (sql_row(store, rows))
		batch_read(store, rows, NULL, NULL);
	rows = sql_query(store, "SELECT unpacked_size, walk FROM walks", "");
	while (sql_row(store, rows)) {
		arena_clear(&arena);
		batch_inflate(store, rows, 0, &pb__walk__descriptor, &arena);
	}
	arena_clear(&arena);
}

bool store_check(struct store *store, struct store_check *check, struct problem *problem)
{
	sql_script(store, "BEGIN");
	count(store, check);
	read_everything(store);
	return store_commit(store, problem);
}
