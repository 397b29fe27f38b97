#include "clients/store/walks.h"

#include <glib.h>
#include <inttypes.h>
#include <time.h>

#include "clients/store/batch.h"
#include "daemon/core/gait/gait.h"
#include "proto/common/now.h"

#define DAY_NS (86400 * NS_PER_S)

bool walk_file(struct store *store, int64_t patient_id, const Pb__Walk *walk, const char *digest,
               int64_t *exam_id, struct problem *problem)
{
	struct arena arena = { 0 };
	Pb__ExamSetup *setup = walk_setup(&arena, walk);
	const Pb__ExamResult *result = gait_analyse(&arena, walk, METHOD_DEFAULT, CURVE_K_DEFAULT);
	const ProtobufCBinaryData plain = arena_pack(&arena, &walk->base),
				  packed = batch_deflate(&arena, plain);
	const int64_t time_ns = clock_read_ns(CLOCK_REALTIME);

	setup->patient_id = (uint32_t)patient_id;
	if (setup->start_wall_time_ns <= 0 || setup->start_wall_time_ns > time_ns + DAY_NS)
		setup->start_wall_time_ns = time_ns;
	store_begin(store);
	if (!sql_run(store, "SELECT 1 FROM patients WHERE id = ?", "i", patient_id))
		sql_fail(store, "there is no patient %" PRId64, patient_id);
	*exam_id = sql_run(store,
	                   "SELECT id FROM walks JOIN exams ON id = exam_id WHERE digest = ? AND "
	                   "patient_id = ?",
	                   "si", digest, patient_id);
	if (*exam_id == 0) {
		*exam_id = exam_insert(store, setup);
		exam_set_result(store, *exam_id, EXAM_STATE_DONE, result);
		sql_run(store, "INSERT INTO walks VALUES (?, ?, 1, ?, ?)", "isib", *exam_id, digest,
		        (int64_t)plain.len, packed);
	}
	arena_clear(&arena);
	return store_commit(store, problem);
}

Pb__Walk *walk_load(struct store *store, int64_t exam_id, struct arena *arena,
                    struct problem *problem)
{
	sqlite3_stmt *rows = sql_query(
		store, "SELECT unpacked_size, walk FROM walks WHERE exam_id = ?", "i", exam_id);
	Pb__Walk *walk = NULL;

	while (sql_row(store, rows))
		walk = batch_inflate(store, rows, 0, &pb__walk__descriptor, arena);
	if (!walk)
		sql_fail(store, "exam %" PRId64 " has no walk", exam_id);
	return sql_done(store, problem) && walk && walk_check(walk, problem) ? walk : NULL;
}

bool walk_mark_seen(struct store *store, int64_t exam_id, struct problem *problem)
{
	sql_run(store, "UPDATE walks SET is_new = 0 WHERE exam_id = ? AND is_new", "i", exam_id);
	return sql_done(store, problem);
}

bool link_save(struct store *store, struct link *link, struct problem *problem)
{
	if (link->patient_id &&
	    !sql_run(store, "SELECT 1 FROM patients WHERE id = ?", "i", link->patient_id))
		sql_fail(store, "there is no patient %" PRId64, link->patient_id);
	link->id = sql_run(store,
	                   "INSERT INTO links (patient_id, hash, expires_s, walk_s) VALUES (?, ?, "
	                   "?, ?) RETURNING id",
	                   "nsii", link->patient_id, link->hash, link->expires_s,
	                   (int64_t)link->walk_s);
	return sql_done(store, problem);
}

bool link_revoke(struct store *store, int64_t id, struct problem *problem)
{
	if (!sql_run(
		    store,
		    "UPDATE links SET revoked_s = coalesce(revoked_s, ?) WHERE id = ? RETURNING id",
		    "ii", (int64_t)time(NULL), id))
		sql_fail(store, "there is no link %" PRId64, id);
	return sql_done(store, problem);
}

bool links_find(struct store *store, int64_t patient_id, const char *hash, struct arena *arena,
                struct link_list *found, struct problem *problem)
{
#define SELECT "SELECT id, patient_id, hash, expires_s, revoked_s, walk_s FROM links WHERE "
	sqlite3_stmt *rows =
		hash ? sql_query(store, SELECT "hash = ?", "s", hash)
		     : sql_query(store, SELECT "?1 = -1 OR patient_id IS ?1 ORDER BY id", "n",
	                         patient_id);
	size_t room = 0;

	*found = (struct link_list){ 0 };
	while (sql_row(store, rows)) {
		found->items =
			arena_grow(arena, found->items, found->count, &room, sizeof(*found->items));
		found->items[found->count++] =
			(struct link){ sqlite3_column_int64(rows, 0), sqlite3_column_int64(rows, 1),
			               sql_text(rows, 2, arena),      sqlite3_column_int64(rows, 3),
			               sqlite3_column_int64(rows, 4), sqlite3_column_int(rows, 5) };
	}
	return sql_done(store, problem);
}

bool link_is_open(const struct link *link, int64_t time_s)
{
	return time_s < link->expires_s && link->revoked_s == 0;
}

const char *store_inbox(struct store *store, struct arena *arena)
{
	sqlite3_stmt *rows = sql_query(store, "SELECT value FROM settings WHERE key = 'inbox'", "");
	const char *folder = NULL;

	while (sql_row(store, rows))
		folder = sql_text(rows, 0, arena);
	return folder;
}

bool store_set_inbox(struct store *store, const char *folder, struct problem *problem)
{
	g_autofree char *absolute = folder ? g_canonicalize_filename(folder, NULL) : NULL;

	sql_run(store,
	        folder ? "INSERT INTO settings VALUES ('inbox', ?1) ON CONFLICT DO UPDATE SET "
	                 "value = ?1 WHERE value != ?1"
	               : "DELETE FROM settings WHERE key = 'inbox' AND ?1 IS NULL",
	        "s", absolute);
	return sql_done(store, problem);
}
