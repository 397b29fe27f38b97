#include "clients/store/patients.h"

#include <glib.h>
#include <inttypes.h>

#include "clients/store/sql.h"

#define COLUMNS "id, name, born, sex, reference, notes, level"
#define SELECT                                                                              \
	"SELECT " COLUMNS ", id IN (SELECT patient_id FROM walks JOIN exams ON exams.id = " \
	"exam_id WHERE is_new) AS has_news FROM patients"

enum {
	NAME_MAX_CHARS = 200,
	NOTES_MAX_CHARS = 10000,
	WORDS_MAX = 4
};

static char *fold(const char *text)
{
	g_autofree char *valid = g_utf8_make_valid(text, -1), *lower = g_utf8_casefold(valid, -1);
	g_autofree char *apart = g_utf8_normalize(lower, -1, G_NORMALIZE_ALL);
	GString *folded = g_string_new(NULL);

	for (const char *at = apart; *at; at = g_utf8_next_char(at)) {
		const gunichar letter = g_utf8_get_char(at);
		char utf8[8] = "";

		g_unichar_to_utf8(letter, utf8);

		/* Letters such as ł and ø do not come apart. */
		g_autofree char *plain = g_unichar_get_script(letter) == G_UNICODE_SCRIPT_LATIN
		                                 ? g_str_to_ascii(utf8, "C")
		                                 : NULL;

		if (!g_unichar_ismark(letter))
			g_string_append(folded, plain && *plain != '?' ? plain : utf8);
	}
	return g_string_free(folded, false);
}

bool day_is_valid(const char *day)
{
	return g_regex_match_simple("^[0-9]{4}-[0-9]{2}-[0-9]{2}\\z", day, 0, 0) &&
	       g_date_valid_dmy((GDateDay)strtol(day + 8, NULL, 10),
	                        (GDateMonth)strtol(day + 5, NULL, 10),
	                        (GDateYear)strtol(day, NULL, 10));
}

int patient_age(const struct patient_record *patient, const char *day)
{
	if (!day_is_valid(patient->born) || !day_is_valid(day))
		return -1;
	return (int)(strtol(day, NULL, 10) - strtol(patient->born, NULL, 10)) -
	       (strcmp(day + 5, patient->born + 5) < 0);
}

static bool is_text(const char *text, long max, bool one_line, const char *what,
                    struct problem *problem)
{
	if (!g_utf8_validate(text, -1, NULL))
		return problem_set(problem, "the %s is not UTF-8 text", what);
	for (const char *at = text; one_line && *at; at = g_utf8_next_char(at))
		if (g_unichar_iscntrl(g_utf8_get_char(at)))
			return problem_set(problem,
			                   "the %s must be one line, without control characters",
			                   what);
	return g_utf8_strlen(text, -1) <= max ||
	       problem_set(problem, "the %s may have at most %ld characters", what, max);
}

static bool is_sound(const struct patient_record *patient, struct problem *problem)
{
	static const char *const sexes[] = { "", "female", "male", "other", NULL };

	if (!patient->name[strspn(patient->name, " ")])
		return problem_set(problem, "a patient needs a name");
	if (*patient->born && !day_is_valid(patient->born))
		return problem_set(problem, "the date of birth must be a real date, as 1980-12-31");
	if (!g_strv_contains(sexes, patient->sex))
		return problem_set(problem, "the sex is female, male or other");
	if (patient->level < 1 || patient->level > 3)
		return problem_set(problem, "the level is 1, 2 or 3");
	return is_text(patient->name, NAME_MAX_CHARS, true, "name", problem) &&
	       is_text(patient->reference, NAME_MAX_CHARS, true, "reference", problem) &&
	       is_text(patient->notes, NOTES_MAX_CHARS, false, "note", problem);
}

bool patient_save(struct store *store, struct patient_record *patient, struct problem *problem)
{
	if (!is_sound(patient, problem))
		return false;

	g_autofree char *all =
		g_strjoin(" ", patient->name, patient->born, patient->reference, NULL);
	g_autofree char *folded = fold(all);
	const int64_t id = sql_run(
		store,
		patient->id
			? "UPDATE patients SET (name, born, sex, reference, notes, level, folded)"
			  " = (?2, ?3, ?4, ?5, ?6, ?7, ?8) WHERE id = ?1 RETURNING id"
			: "INSERT INTO patients (" COLUMNS
			  ", folded) VALUES (?, ?, ?, ?, ?, ?, ?, ?) RETURNING id",
		"nsssssis", patient->id, patient->name, patient->born, patient->sex,
		patient->reference, patient->notes, (int64_t)patient->level, folded);

	if (id == 0)
		sql_fail(store, "there is no patient %" PRId64, patient->id);
	if (!sql_done(store, problem))
		return false;
	patient->id = id;
	return true;
}

static struct patient_record read_patient(sqlite3_stmt *row, struct arena *arena)
{
	struct patient_record patient = {
		sqlite3_column_int64(row, 0), sql_text(row, 1, arena),   sql_text(row, 2, arena),
		sql_text(row, 3, arena),      sql_text(row, 4, arena),   sql_text(row, 5, arena),
		sqlite3_column_int(row, 6),   sqlite3_column_int(row, 7)
	};

	/* An exam came for an id that nobody had added. */
	if (!*patient.name)
		patient.name = arena_printf(arena, "Patient %" PRId64, patient.id);
	return patient;
}

bool patient_get(struct store *store, int64_t id, struct arena *arena,
                 struct patient_record *patient, struct problem *problem)
{
	sqlite3_stmt *rows = sql_query(store, SELECT " WHERE id = ?", "i", id);

	*patient = PATIENT_RECORD_EMPTY;
	while (sql_row(store, rows))
		*patient = read_patient(rows, arena);
	if (patient->id == 0)
		sql_fail(store, "there is no patient %" PRId64, id);
	return sql_done(store, problem);
}

bool patients_find(struct store *store, const char *words, int64_t limit, struct arena *arena,
                   struct patient_list *found, struct problem *problem)
{
	g_autofree char *folded = fold(words);
	const char *word[WORDS_MAX];
	char *rest = folded;
	size_t room = 0;

	for (int i = 0; i < WORDS_MAX; i++) {
		word[i] = strtok_r(rest, " ,", &rest);
		word[i] = word[i] ? word[i] : "";
	}

	sqlite3_stmt *rows =
		sql_query(store,
	                  SELECT " WHERE instr(folded || ' ', ?) AND instr(folded || ' ', ?)"
	                         " AND instr(folded || ' ', ?) AND instr(folded || ' ', ?) ORDER "
	                         "BY has_news DESC, folded LIMIT ?",
	                  "ssssi", word[0], word[1], word[2], word[3], limit);

	*found = (struct patient_list){ 0 };
	while (sql_row(store, rows)) {
		found->items =
			arena_grow(arena, found->items, found->count, &room, sizeof(*found->items));
		found->items[found->count++] = read_patient(rows, arena);
	}
	return sql_done(store, problem);
}

bool patient_is_erased(struct store *store, int64_t id)
{
	return id && sql_run(store, "SELECT 1 FROM erased_patients WHERE id = ?", "i", id);
}

bool patient_erase(struct store *store, int64_t id, struct problem *problem)
{
	store_begin(store);
	if (!sql_run(store, "DELETE FROM patients WHERE id = ? RETURNING id", "i", id) &&
	    !patient_is_erased(store, id))
		sql_fail(store, "there is no patient %" PRId64, id);
	sql_run(store, "INSERT OR IGNORE INTO erased_patients VALUES (?)", "i", id);
	sql_run(store,
	        "UPDATE batches SET state = 'erased', events = NULL, size = 0, unpacked_size = 0,"
	        " patient_id = NULL WHERE patient_id = ?",
	        "i", id);
	if (!store_commit(store, problem))
		return false;

	/* The log still holds the pages as they were. */
	if (sqlite3_wal_checkpoint_v2(store->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) !=
	    SQLITE_OK)
		return problem_set(problem,
		                   "the patient is erased, but a program that is reading keeps old "
		                   "pages in %s-wal; erase again when it has ended",
		                   store->path);
	return true;
}
