#include "clients/store/sql.h"
#include "proto/common/array.h"

/* clang-format off */
#define REVISED(table, change, columns) \
	"CREATE TRIGGER revise_" table "_" change " AFTER " change columns " ON " table \
	" BEGIN UPDATE revision SET count = count + 1; END;"
#define REVISED_BY(table) \
	REVISED(table, "INSERT", "") REVISED(table, "UPDATE", "") REVISED(table, "DELETE", "")

static const char exams_and_recordings[] =
	"CREATE TABLE patients (id INTEGER PRIMARY KEY AUTOINCREMENT,"
	" name TEXT NOT NULL DEFAULT '', born TEXT NOT NULL DEFAULT '',"
	" sex TEXT NOT NULL DEFAULT '', reference TEXT NOT NULL DEFAULT '',"
	" notes TEXT NOT NULL DEFAULT '', level INTEGER NOT NULL DEFAULT 2,"
	" folded TEXT NOT NULL DEFAULT '');"
	"CREATE INDEX patients_by_name ON patients (folded);"
	"CREATE TABLE erased_patients (id INTEGER PRIMARY KEY);"

	"CREATE TABLE exams (id INTEGER PRIMARY KEY AUTOINCREMENT,"
	" patient_id INTEGER REFERENCES patients ON DELETE CASCADE,"
	" instance_id INTEGER, number INTEGER, event_sequence INTEGER,"
	" kind TEXT NOT NULL, state TEXT NOT NULL, started_s INTEGER NOT NULL, day TEXT NOT NULL,"
	" simulated INTEGER NOT NULL, note TEXT NOT NULL DEFAULT '',"
	" setup BLOB NOT NULL, result BLOB, UNIQUE (instance_id, number));"
	"CREATE INDEX exams_by_patient ON exams (patient_id, started_s);"
	"CREATE INDEX open_exams ON exams (id) WHERE state IN ('running', 'paused');"
	"CREATE TABLE scores (exam_id INTEGER NOT NULL REFERENCES exams ON DELETE CASCADE,"
	" part TEXT NOT NULL, name TEXT NOT NULL, value REAL NOT NULL,"
	" PRIMARY KEY (exam_id, part, name)) WITHOUT ROWID;"

	"CREATE TABLE tapes (id INTEGER PRIMARY KEY, instance_id INTEGER NOT NULL,"
	" topic TEXT NOT NULL, exam_id INTEGER UNIQUE REFERENCES exams ON DELETE CASCADE,"
	" last_sequence INTEGER NOT NULL DEFAULT 0);"
	"CREATE INDEX tapes_by_instance ON tapes (instance_id, topic, exam_id);"
	"CREATE TABLE batches (id INTEGER PRIMARY KEY,"
	" tape_id INTEGER NOT NULL REFERENCES tapes ON DELETE CASCADE,"
	" first_sequence INTEGER NOT NULL, count INTEGER NOT NULL,"
	" state TEXT NOT NULL CHECK (state IN ('stored', 'lost', 'erased')),"
	" patient_id INTEGER, expires INTEGER NOT NULL, stored_s INTEGER NOT NULL,"
	" size INTEGER NOT NULL, unpacked_size INTEGER NOT NULL, events BLOB);"
	"CREATE UNIQUE INDEX batches_in_order ON batches (tape_id, first_sequence);"
	"CREATE INDEX batches_by_patient ON batches (patient_id) WHERE patient_id IS NOT NULL;"
	"CREATE INDEX expiring_batches ON batches (id, stored_s, size) WHERE expires;"

	"CREATE TABLE documents (kind TEXT NOT NULL, name TEXT NOT NULL COLLATE NOCASE,"
	" patient_id INTEGER REFERENCES patients ON DELETE CASCADE, json TEXT NOT NULL);"
	"CREATE INDEX documents_by_patient ON documents (patient_id);";

static const char walks_and_revision[] =
	"CREATE TABLE walks (exam_id INTEGER PRIMARY KEY REFERENCES exams ON DELETE CASCADE,"
	" digest TEXT NOT NULL, is_new INTEGER NOT NULL,"
	" unpacked_size INTEGER NOT NULL, walk BLOB NOT NULL);"
	"CREATE INDEX walks_by_digest ON walks (digest);"
	"CREATE INDEX new_walks ON walks (exam_id) WHERE is_new;"
	"CREATE TABLE links (id INTEGER PRIMARY KEY AUTOINCREMENT,"
	" patient_id INTEGER REFERENCES patients ON DELETE CASCADE, hash TEXT NOT NULL UNIQUE,"
	" expires_s INTEGER NOT NULL, revoked_s INTEGER, walk_s INTEGER NOT NULL);"
	"CREATE INDEX links_by_patient ON links (patient_id);"
	"CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);"

	"CREATE TABLE revision (count INTEGER NOT NULL);"
	"INSERT INTO revision VALUES (1);"
	REVISED_BY("patients") REVISED_BY("documents") REVISED_BY("walks") REVISED_BY("links")
	REVISED("exams", "DELETE", "") REVISED("exams", "UPDATE", " OF result, note");
/* clang-format on */

const char *const schema_steps[] = { exams_and_recordings, walks_and_revision };
const int64_t schema_version = ARRAY_SIZE(schema_steps);
