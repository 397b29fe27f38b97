#include "clients/gateway/uploads.h"

#include <errno.h>
#include <fcntl.h>
#include <microhttpd.h>

#include <sys/stat.h>
#include <unistd.h>

#include "clients/files/phone/phone.h"
#include "daemon/core/exam/scores.h"
#include "daemon/core/gait/gait.h"
#include "proto/common/log.h"
#include "proto/common/now.h"
#include "proto/message/json.h"

#define INBOX_BYTES_MAX (INT64_C(1) << 30)
/* A phone may keep a walk while it has no network. */
#define KEPT_MAX_S (90 * 86400)

enum {
	FILES_OF_A_LINK_MAX = 100,
	ID_LENGTH = 32,
};

static const struct phone_options limits = { 2 * UPLOAD_BYTES_MAX, 4 * UPLOAD_BYTES_MAX };

static bool has_room(const struct upload *upload)
{
	g_autoptr(GDir) folder = g_dir_open(upload->inbox, 0, NULL);
	int64_t bytes = 0;
	int own = 0;

	for (const char *name; folder && (name = g_dir_read_name(folder));) {
		g_autofree char *path = g_build_filename(upload->inbox, name, NULL);
		struct stat info;

		bytes += lstat(path, &info) == 0 ? info.st_size : 0;
		own += g_str_has_prefix(name, upload->hash);
	}
	return bytes < INBOX_BYTES_MAX && own <= FILES_OF_A_LINK_MAX;
}

static unsigned cannot_store(const char *why, struct problem *problem)
{
	log_line(LOG_ERR, "inbox", "%s", why);
	problem_set(problem, "the clinic cannot store it just now; try again later");
	return MHD_HTTP_INSUFFICIENT_STORAGE;
}

/* Its name follows from its samples, so a retry replaces the first try. */
static bool store(const char *inbox, const char *hash, Pb__Walk *walk, int64_t started_s,
                  struct arena *arena, struct problem *problem)
{
	g_autofree char *digest = walk_digest(walk);

	if (walk->start_wall_time_ns == 0)
		walk->start_wall_time_ns = started_s * NS_PER_S;

	const ProtobufCBinaryData packed = arena_pack(arena, &walk->base);

	return inbox_write(
		inbox, arena_printf(arena, "%.*s-%.*s.walk", HASH_LENGTH, hash, ID_LENGTH, digest),
		packed.data, packed.len, problem);
}

static json_t *summarise(const Pb__Walk *walk, bool stored, struct arena *arena)
{
	const Pb__ExamResult *result = gait_analyse(arena, walk, METHOD_DEFAULT, CURVE_K_DEFAULT);
	json_t *summary = json_pack("{sbsf}", "stored", stored, "duration_s", result->duration_s);

	for (const char *const *name =
	             (const char *[]){ "steps", "cadence_spm", "walking_s", NULL };
	     *name; name++)
		json_object_set_new(
			summary, *name,
			json_number(score_find(result->scores, result->n_scores, "", *name)));
	return summary;
}

static int64_t start_of(const struct upload *upload)
{
	const int64_t now_s = time(NULL),
		      said_s = upload->started ? strtoll(upload->started, NULL, 10) : 0;

	return said_s > now_s - KEPT_MAX_S && said_s < now_s ? said_s : now_s;
}

unsigned upload_walk(const struct upload *upload, json_t **summary, struct problem *problem)
{
	struct arena arena = { 0 };
	Pb__Walk *walk = phone_read(&arena, upload->body->path,
	                            upload->name ? upload->name : "walk", &limits, problem);
	unsigned status = walk ? MHD_HTTP_OK : MHD_HTTP_UNPROCESSABLE_CONTENT;

	if (walk && walk->n_t_s > INBOX_FILE_MAX / 24) {
		problem_set(problem, "it is too long; send a recording of a few minutes");
		status = MHD_HTTP_CONTENT_TOO_LARGE;
	} else if (walk && !upload->terms.self_check && !has_room(upload)) {
		status = cannot_store("it is full; is sensord-record running?", problem);
	} else if (walk && !upload->terms.self_check &&
	           !store(upload->inbox, upload->hash, walk, start_of(upload), &arena, problem)) {
		status = cannot_store(problem->text, problem);
	}
	if (status == MHD_HTTP_OK)
		*summary = summarise(walk, !upload->terms.self_check, &arena);
	arena_clear(&arena);
	return status;
}

/* A line that was written in part is taken back. */
static bool append(const char *path, const char *line, size_t *size)
{
	const int fd = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOFOLLOW);
	const off_t before = fd < 0 ? 0 : lseek(fd, 0, SEEK_END);
	const bool ok =
		fd >= 0 && write(fd, line, strlen(line)) == (ssize_t)strlen(line) && fsync(fd) == 0;

	if (fd >= 0 && !ok)
		(void)!ftruncate(fd, before);
	if (fd >= 0)
		close(fd);
	*size = (size_t)before + strlen(line);
	return ok;
}

static void finish_push(const char *inbox, const char *name)
{
	g_autofree char *path = g_build_filename(inbox, name, NULL);
	g_autoptr(GBytes) bytes = inbox_read(inbox, name, limits.bytes_max);
	const char *text = bytes ? g_bytes_get_data(bytes, NULL) : "", *end = strrchr(text, '\n');
	struct arena arena = { 0 };
	struct problem problem;

	/* What follows the last line was cut short by a crash, and never confirmed. */
	(void)!truncate(path, end ? end + 1 - text : 0);

	Pb__Walk *walk = phone_read(&arena, path, "push", &limits, &problem);

	if (!walk || store(inbox, name, walk, time(NULL), &arena, &problem))
		inbox_remove(inbox, name);
	else
		log_line(LOG_ERR, "inbox", "%s", problem.text);
	if (!walk)
		log_line(LOG_WARNING, "phone", "a pushed recording is no walk: %s", problem.text);
	arena_clear(&arena);
}

static unsigned keep_push(const struct upload *upload, const char *session, const char *line,
                          struct arena *arena, struct problem *problem)
{
	g_autofree char *id = token_hash(session);
	const char *name = arena_printf(arena, "%s-%.*s.push", upload->hash, ID_LENGTH, id),
		   *path = arena_printf(arena, "%s/%s", upload->inbox, name);
	size_t size = 0;

	if (!has_room(upload))
		return cannot_store("it is full; is sensord-record running?", problem);
	if (access(path, F_OK) == 0
	            ? !append(path, line, &size)
	            : !inbox_write(upload->inbox, name, line, strlen(line), problem))
		return cannot_store(strerror(errno), problem);
	if (size > UPLOAD_BYTES_MAX)
		finish_push(upload->inbox, name);
	return MHD_HTTP_OK;
}

unsigned upload_push(const struct upload *upload, struct problem *problem)
{
	g_autofree char *body = g_malloc0(upload->body->size + 1);
	struct arena arena = { 0 };
	const char *session = "";

	(void)!pread(upload->body->fd, body, upload->body->size, 0);

	const char *line = phone_clean_push(&arena, body, upload->body->size, &session, problem);
	unsigned status = line ? MHD_HTTP_OK : MHD_HTTP_BAD_REQUEST;

	if (upload->terms.self_check) {
		problem_set(problem, "a self-check stores nothing; open its page instead");
		status = MHD_HTTP_FORBIDDEN;
	} else if (line && *line) {
		status = keep_push(upload, session, line, &arena, problem);
	}
	arena_clear(&arena);
	return status;
}

void uploads_finish_pushes(const char *inbox, double quiet_s)
{
	g_autoptr(GDir) folder = g_dir_open(inbox, 0, NULL);

	for (const char *name; folder && (name = g_dir_read_name(folder));) {
		g_autofree char *path = g_build_filename(inbox, name, NULL);
		struct stat info;

		/* A time far ahead means that the clock was set back. */
		if (g_str_has_suffix(name, ".push") && lstat(path, &info) == 0 &&
		    S_ISREG(info.st_mode) && fabs(difftime(time(NULL), info.st_mtime)) > quiet_s)
			finish_push(inbox, name);
	}
}
