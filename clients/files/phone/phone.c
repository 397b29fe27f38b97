/* Opens whatever holds the data: a folder, a zip archive, a workbook or a plain file. */
#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clients/files/phone/series.h"
#include "proto/common/files.h"

enum {
	MEMBERS_MAX = 200
};

/* In a bundle, only what is named for acceleration or is phyphox's needs to be unpacked. */
static bool is_wanted(const char *name)
{
	g_autofree char *lower = g_ascii_strdown(name, -1);

	return name[0] != '.' && role_of_name(name) != ROLE_OTHER &&
	       (g_str_has_suffix(lower, ".csv") || g_str_has_suffix(lower, ".json") ||
	        g_str_has_suffix(lower, ".txt") || g_str_has_suffix(lower, ".tsv"));
}

/* A member that is of no use may also be unreadable. */
static bool read_member(struct findings *findings, const char *path, const char *name,
                        struct problem *problem)
{
	if (read_text(findings, path, name, problem))
		return true;
	problem_within(problem, name);
	findings->miss = *problem;
	return role_of_name(name) == ROLE_BARE && !strstr(name, "Raw") &&
	       findings->unpacked <= findings->options->unpacked_max;
}

static bool read_folder(struct findings *findings, const char *path, struct problem *problem)
{
	g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
	int members = 0;

	if (!folder)
		return problem_set(problem, "%s", strerror(errno));
	for (const char *name; (name = g_dir_read_name(folder));) {
		g_autofree char *member = g_build_filename(path, name, NULL);

		if (++members > MEMBERS_MAX)
			return problem_set(problem, "it has more than the limit of %d files",
			                   MEMBERS_MAX);
		if (is_wanted(name) && g_file_test(member, G_FILE_TEST_IS_REGULAR) &&
		    !read_member(findings, member, name, problem))
			return false;
	}
	return true;
}

static bool unpack(struct findings *findings, struct archive *archive, const char *name,
                   struct problem *problem)
{
	struct memory_file file;
	const size_t before = findings->unpacked;
	char chunk[1 << 16];
	ssize_t size = 0;
	bool ok = memory_file_open(&file, problem);

	while (ok && (size = archive_read_data(archive, chunk, sizeof(chunk))) > 0)
		ok = count_unpacked(findings, (size_t)size, problem) &&
		     memory_file_add(&file, chunk, (size_t)size, problem);

	const size_t after = findings->unpacked;

	findings->unpacked = before;
	ok = ok &&
	     (size == 0 || problem_set(problem, "the zip archive is damaged or has a password")) &&
	     read_member(findings, file.path, name, problem);
	findings->unpacked = MAX(findings->unpacked, after);
	memory_file_close(&file);
	return ok;
}

static bool read_zip(struct findings *findings, const char *path, struct problem *problem)
{
	struct archive *archive = archive_read_new();
	struct archive_entry *entry;
	int status = ARCHIVE_FATAL, members = 0;
	bool ok = true;

	archive_read_support_format_zip_seekable(archive);
	if (archive_read_open_filename(archive, path, 1 << 16) == ARCHIVE_OK)
		while (ok && ((status = archive_read_next_header(archive, &entry)) == ARCHIVE_OK ||
		              status == ARCHIVE_WARN)) {
			const char *inside = archive_entry_pathname(entry);
			g_autofree char *name = g_path_get_basename(inside ? inside : "data.csv");

			if (++members > MEMBERS_MAX)
				ok = problem_set(problem,
				                 "it has more than the limit of %d members",
				                 MEMBERS_MAX);
			else if (strcmp(name, "workbook.xml") == 0 ||
			         strcmp(name, "content.xml") == 0)
				ok = problem_set(problem,
				                 "this is an .xlsx or .ods workbook; save it as "
				                 "CSV or .xls, or use the app's own file");
			else if (is_wanted(name))
				ok = unpack(findings, archive, name, problem);
		}
	archive_read_free(archive);
	return ok && (status == ARCHIVE_EOF ||
	              problem_set(problem, "the zip archive is damaged or cut short"));
}

static bool read_any(struct findings *findings, const char *path, const char *name,
                     struct problem *problem)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct stat info = { 0 };
	char magic[4] = "";

	if (fd < 0)
		return problem_set(problem, "%s", strerror(errno));
	fstat(fd, &info);
	(void)!pread(fd, magic, sizeof(magic), 0);
	close(fd);
	if (S_ISDIR(info.st_mode))
		return read_folder(findings, path, problem);
	if (!S_ISREG(info.st_mode) || info.st_size == 0)
		return problem_set(problem, info.st_size || !S_ISREG(info.st_mode)
		                                    ? "this is not a regular file"
		                                    : "the file is empty");
	if ((size_t)info.st_size > findings->options->bytes_max)
		return problem_set(problem, "it is larger than the limit of %zu MiB",
		                   findings->options->bytes_max >> 20);
	if (memcmp(magic, "PK", 2) == 0 && magic[2] < ' ')
		return read_zip(findings, path, problem);
	return memcmp(magic, "\xd0\xcf\x11\xe0", 4) == 0 ? read_workbook(findings, path, problem)
	                                                 : read_text(findings, path, name, problem);
}

Pb__Walk *phone_read(struct arena *arena, const char *path, const char *name,
                     const struct phone_options *options, struct problem *problem)
{
	struct findings findings = { options,
		                     .pauses_s = g_array_new(false, false, sizeof(double)) };
	g_autofree char *base = g_path_get_basename(name);
	Pb__Walk *walk = read_any(&findings, path, base, problem)
	                         ? walk_of(arena, &findings, problem)
	                         : NULL;

	for (int role = 0; role < ROLES; role++)
		g_clear_pointer(&findings.series[role].readings, g_array_unref);
	g_array_unref(findings.pauses_s);
	return walk;
}
