#include "clients/store/documents.h"

#include <inttypes.h>

#include "clients/store/sql.h"

static bool delete (struct store *store, const char *kind, const char *name, int64_t patient_id)
{
	return sql_run(
		store,
		"DELETE FROM documents WHERE kind = ? AND name = ? AND patient_id IS ? RETURNING 1",
		"ssn", kind, name, patient_id);
}

bool document_save(struct store *store, const char *kind, const struct document *document,
                   struct problem *problem)
{
	if (!*document->name)
		return problem_set(problem, "a %s needs a name to be saved", kind);
	store_begin(store);
	if (document->patient_id &&
	    !sql_run(store, "SELECT 1 FROM patients WHERE id = ?", "i", document->patient_id))
		sql_fail(store, "there is no patient %" PRId64, document->patient_id);
	delete (store, kind, document->name, document->patient_id);
	sql_run(store, "INSERT INTO documents VALUES (?, ?, ?, ?)", "ssns", kind, document->name,
	        document->patient_id, document->json);
	return store_commit(store, problem);
}

bool document_remove(struct store *store, const char *kind, const char *name, int64_t patient_id,
                     struct problem *problem)
{
	if (!delete (store, kind, name, patient_id))
		sql_fail(store, "there is no saved %s \"%.60s\"", kind, name);
	return sql_done(store, problem);
}

bool documents_find(struct store *store, const char *kind, int64_t patient_id, struct arena *arena,
                    struct document_list *found, struct problem *problem)
{
	sqlite3_stmt *rows =
		sql_query(store,
	                  "SELECT name, json, patient_id FROM documents WHERE kind = ? AND "
	                  "(patient_id IS NULL OR patient_id = ?)"
	                  " ORDER BY patient_id IS NULL, iif(patient_id IS NULL, name, -rowid)",
	                  "si", kind, patient_id);
	size_t room = 0;

	*found = (struct document_list){ 0 };
	while (sql_row(store, rows)) {
		found->items =
			arena_grow(arena, found->items, found->count, &room, sizeof(*found->items));
		found->items[found->count++] =
			(struct document){ sql_text(rows, 0, arena), sql_text(rows, 1, arena),
			                   sqlite3_column_int64(rows, 2) };
	}
	return sql_done(store, problem);
}
