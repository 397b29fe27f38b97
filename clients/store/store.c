#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clients/store/sql.h"
#include "proto/common/files.h"

/* "SNSD" */
#define APPLICATION_ID 0x534e5344

enum {
	BUSY_MS = 10000
};

/* SQLite gives its side files the mode of this one. */
static bool create(const char *path, struct problem *problem)
{
	g_autofree char *folder = g_path_get_dirname(path);

	if (!make_directories(folder, PRIVATE_DIR_MODE, problem))
		return false;

	const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE_FILE_MODE);

	if (fd < 0)
		return errno == EEXIST ||
		       problem_set(problem, "cannot create %s: %s", path, strerror(errno));
	fchmod(fd, PRIVATE_FILE_MODE);
	close(fd);
	return true;
}

static bool is_reachable(const char *path, struct problem *problem)
{
	struct stat info;

	if (stat(path, &info) == 0 && faccessat(AT_FDCWD, path, R_OK, AT_EACCESS) == 0)
		return S_ISREG(info.st_mode) ||
		       problem_set(problem, "%s: this is not a database", path);
	if (errno == ENOENT)
		return problem_set(
			problem,
			"there is no database %s; start sensord-record, or give its --database",
			path);
	return problem_set(problem, "cannot read %s: %s%s", path, strerror(errno),
	                   errno == EACCES ? "; join the group that owns it, and log in again"
	                                   : "");
}

static void connect_to(struct store *store)
{
	g_autofree char *absolute = g_canonicalize_filename(store->path, NULL);
	g_autofree char *folder = g_path_get_dirname(absolute),
			*log = g_strconcat(absolute, "-wal", NULL);
	g_autofree char *escaped = g_uri_escape_string(absolute, "/", false);
	/* A reader needs side files too, unless it is told that nobody can be writing. */
	const bool frozen =
		faccessat(AT_FDCWD, folder, W_OK, AT_EACCESS) < 0 && access(log, F_OK) < 0;
	g_autofree char *uri = g_strconcat("file:", escaped, frozen ? "?immutable=1" : "", NULL);

	if (sqlite3_open_v2(uri, &store->db,
	                    (frozen ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) |
	                            SQLITE_OPEN_URI,
	                    NULL) != SQLITE_OK)
		sql_fail(store, "cannot open %s: %s", store->path, sqlite3_errmsg(store->db));
	sqlite3_busy_timeout(store->db, BUSY_MS);
}

static int64_t version_of(struct store *store, enum store_mode mode)
{
	const int64_t version = sql_run(store, "PRAGMA user_version", "");
	const bool is_ours = sql_run(store, "PRAGMA application_id", "") == APPLICATION_ID;

	if (version > schema_version)
		sql_fail(store,
		         "%s: its schema is version %" PRId64
		         ", and this sensord knows up to %" PRId64 "; use a newer sensord",
		         store->path, version, schema_version);
	else if (version < 0 ||
	         (!is_ours && (mode != STORE_CREATE || version != 0 ||
	                       sql_run(store, "SELECT count(*) FROM sqlite_schema", "") > 0)))
		sql_fail(store, "%s: this is not a database of sensord", store->path);
	return version;
}

/* All steps or none. Another program may have done them while this one waited for its turn. */
static bool migrate(struct store *store, enum store_mode mode, struct problem *problem)
{
	/* A change of journal does not wait for a lock by itself. */
	for (int waited_ms = 0; waited_ms < BUSY_MS; waited_ms += 10) {
		if (sqlite3_exec(store->db, "PRAGMA journal_mode = WAL", NULL, NULL, NULL) !=
		    SQLITE_BUSY)
			break;
		sqlite3_sleep(10);
	}
	store_begin(store);
	for (int64_t version = version_of(store, mode); version < schema_version && !store->failed;
	     version++) {
		g_autofree char *stamp = g_strdup_printf("PRAGMA user_version = %" PRId64
		                                         "; PRAGMA application_id = %d",
		                                         version + 1, APPLICATION_ID);

		sql_script(store, schema_steps[version]);
		sql_script(store, stamp);
	}
	return store_commit(store, problem);
}

struct store *store_open(const char *path, enum store_mode mode, struct problem *problem)
{
	if ((mode == STORE_CREATE && !create(path, problem)) || !is_reachable(path, problem))
		return NULL;

	struct store *store = g_new0(struct store, 1);

	store->path = g_strdup(path);
	connect_to(store);
	sql_script(store,
	           "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA synchronous = FULL;"
	           "PRAGMA journal_size_limit = 8000000; PRAGMA temp_store = MEMORY; BEGIN");

	const int64_t version = version_of(store, mode);

	if (!store_commit(store, problem) ||
	    (version < schema_version && !migrate(store, mode, problem)))
		store_close(&store);
	return store;
}

void store_close(struct store **store)
{
	if (!*store)
		return;
	sqlite3_close((*store)->db);
	g_free((*store)->path);
	g_clear_pointer(store, g_free);
}

const char *store_path(const struct store *store)
{
	return store->path;
}

bool store_writable(struct store *store, struct problem *problem)
{
	return !sqlite3_db_readonly(store->db, "main") ||
	       problem_set(problem, "%s: the database or its folder is read-only for this user",
	                   store->path);
}

int64_t store_revision(struct store *store)
{
	struct problem unused;
	const int64_t revision = sql_run(store, "SELECT count FROM revision", "");

	sql_done(store, &unused);
	return revision;
}

bool store_backup(struct store *store, const char *path, struct problem *problem)
{
	struct new_file file;

	if (same_file(path, store->path))
		return problem_set(problem, "the backup would overwrite the database itself");
	if (!new_file_open(&file, path, problem))
		return false;
	if (!file.draft[0]) {
		new_file_abandon(&file);
		return problem_set(problem, "%s: a backup must go to a regular file", path);
	}

	g_autofree char *absolute = g_canonicalize_filename(file.draft, NULL);

	sql_run(store, "VACUUM INTO ?", "s", absolute);
	/* Whatever is done to a copy must leave the clinic's inbox alone. */
	sql_run(store, "ATTACH ? AS copy", "s", absolute);
	sql_script(store, "DELETE FROM copy.settings WHERE key = 'inbox'; DETACH copy");
	if (sql_done(store, problem))
		return new_file_commit(&file, problem);
	new_file_abandon(&file);
	return problem_within(problem, "cannot write the backup");
}
