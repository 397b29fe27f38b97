#include "clients/store/exams.h"

#include <inttypes.h>
#include <string.h>

#include "clients/store/patients.h"
#include "clients/store/sql.h"
#include "proto/common/now.h"
#include "proto/common/utf8.h"
#include "proto/message/json.h"

#define COLUMNS                                                                                \
	"id, patient_id, started_s, state, day, note, setup, (SELECT is_new FROM walks WHERE " \
	"exam_id = id)"

enum {
	NOTE_MAX = 10000
};

static struct stored_exam read_exam(struct store *store, sqlite3_stmt *row, struct arena *arena)
{
	struct stored_exam exam = {
		.id = sqlite3_column_int64(row, 0),
		.patient_id = sqlite3_column_int64(row, 1),
		.started_s = sqlite3_column_int64(row, 2),
		.state = enum_value(&pb__exam_state__descriptor, sql_text(row, 3, arena)),
		.day = sql_text(row, 4, arena),
		.note = sql_text(row, 5, arena),
		.setup = sql_message(store, row, 6, &pb__exam_setup__descriptor, arena),
		.is_new = sqlite3_column_int(row, 7),
		.result = sql_message(store, row, 8, &pb__exam_result__descriptor, arena),
	};

	if (!exam.setup || !exam.setup->plan)
		sql_fail(store, "%s: exam %" PRId64 " is damaged", store->path, exam.id);
	if (!exam.result)
		exam.result = ARENA_NEW(arena, exam_result);
	return exam;
}

bool exam_get(struct store *store, int64_t id, struct arena *arena, struct stored_exam *exam,
              struct problem *problem)
{
	sqlite3_stmt *rows =
		sql_query(store, "SELECT " COLUMNS ", result FROM exams WHERE id = ?", "i", id);

	*exam = (struct stored_exam){ 0 };
	while (sql_row(store, rows))
		*exam = read_exam(store, rows, arena);
	if (exam->id == 0)
		sql_fail(store, "there is no exam %" PRId64, id);
	return sql_done(store, problem);
}

bool exams_find(struct store *store, int64_t patient_id, const char *day, struct arena *arena,
                struct exam_list *found, struct problem *problem)
{
	sqlite3_stmt *rows = sql_query(
		store,
		patient_id ? "SELECT " COLUMNS ", result FROM exams WHERE patient_id = ?1"
			     " AND day = coalesce(?2, day) ORDER BY day, started_s, id"
			   : "SELECT " COLUMNS ", NULL FROM exams WHERE day = coalesce(?2, day) "
			     "ORDER BY day, started_s, id",
		"is", patient_id, day);
	size_t room = 0;

	*found = (struct exam_list){ 0 };
	while (sql_row(store, rows)) {
		found->items =
			arena_grow(arena, found->items, found->count, &room, sizeof(*found->items));
		found->items[found->count++] = read_exam(store, rows, arena);
	}
	return sql_done(store, problem);
}

struct exam_list exams_of_visit(const struct exam_list *all, const char *day)
{
	struct exam_list visit = { 0 };

	for (size_t i = 0; i < all->count; i++) {
		if (strcmp(all->items[i].day, day ? day : all->items[all->count - 1].day) != 0)
			continue;
		if (visit.count++ == 0)
			visit.items = &all->items[i];
	}
	return visit;
}

int64_t exam_id_of(struct store *store, uint64_t instance_id, uint32_t number)
{
	return sql_run(store, "SELECT id FROM exams WHERE instance_id = ? AND number = ?", "ii",
	               (int64_t)instance_id, (int64_t)number);
}

bool exam_set_note(struct store *store, int64_t id, const char *note, struct problem *problem)
{
	if (strlen(note) > NOTE_MAX || !utf8_valid(note))
		return problem_set(problem, "a note is UTF-8 text of at most %d bytes", NOTE_MAX);
	if (!sql_run(store, "UPDATE exams SET note = ? WHERE id = ? RETURNING id", "si", note, id))
		sql_fail(store, "there is no exam %" PRId64, id);
	return sql_done(store, problem);
}

int64_t exam_insert(struct store *store, const Pb__ExamSetup *setup)
{
	const int64_t patient_id = setup->patient_id;

	if (patient_is_erased(store, patient_id))
		return 0;
	if (patient_id)
		sql_run(store, "INSERT OR IGNORE INTO patients (id) VALUES (?)", "i", patient_id);
	return sql_run(
		store,
		"INSERT INTO exams (patient_id, kind, state, started_s, day, simulated, setup)"
		" VALUES (?1, ?2, 'running', ?3, date(?3, 'unixepoch', 'localtime'), ?4, ?5) "
		"RETURNING id",
		"nsiim", patient_id,
		enum_name(&pb__exam_kind__descriptor, (int)setup->plan->kind).text,
		setup->start_wall_time_ns / NS_PER_S, (int64_t)setup->simulated, setup);
}

void exam_set_result(struct store *store, int64_t id, Pb__ExamState state,
                     const Pb__ExamResult *result)
{
	sql_run(store, "UPDATE exams SET state = ?, result = ? WHERE id = ?", "smi",
	        enum_name(&pb__exam_state__descriptor, (int)state).text, result, id);
	sql_run(store, "DELETE FROM scores WHERE exam_id = ?", "i", id);
	for (size_t i = 0; i < result->n_scores; i++)
		sql_run(store, "INSERT OR IGNORE INTO scores VALUES (?, ?, ?, ?)", "issd", id,
		        result->scores[i]->part, result->scores[i]->name, result->scores[i]->value);
}

int64_t exam_update(struct store *store, const Pb__Event *event)
{
	const Pb__Exam *exam = event->exam;
	int64_t id = exam_id_of(store, event->instance_id, exam->number);

	if (id == 0 && exam->setup && exam->setup->plan)
		id = exam_insert(store, exam->setup);
	if (id == 0)
		return 0;
	sql_run(store,
	        "UPDATE exams SET instance_id = ?, number = ?, event_sequence = ?, setup = "
	        "coalesce(?, setup) WHERE id = ?",
	        "iiimi", (int64_t)event->instance_id, (int64_t)exam->number,
	        (int64_t)event->sequence, exam->setup, id);
	if (exam->result)
		exam_set_result(store, id, exam->state, exam->result);
	return id;
}

struct exam_bookmark exam_bookmark(struct store *store, uint64_t instance_id, struct arena *arena)
{
	sqlite3_stmt *rows =
		sql_query(store,
	                  "SELECT event_sequence, (SELECT last_sequence FROM tapes WHERE exam_id = "
	                  "exams.id), number, setup"
	                  " FROM exams WHERE instance_id = ? ORDER BY number DESC LIMIT 1",
	                  "i", (int64_t)instance_id);
	struct exam_bookmark bookmark = { 0 };

	while (sql_row(store, rows))
		bookmark =
			(struct exam_bookmark){ (uint64_t)sqlite3_column_int64(rows, 0),
			                        (uint64_t)sqlite3_column_int64(rows, 1),
			                        (uint32_t)sqlite3_column_int64(rows, 2),
			                        sql_message(store, rows, 3,
			                                    &pb__exam_setup__descriptor, arena) };
	return bookmark;
}
