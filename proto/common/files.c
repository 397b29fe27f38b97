#include "proto/common/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

bool make_directories(const char *path, mode_t mode, struct problem *problem)
{
	char part[PATH_MAX];
	struct stat status;

	if (snprintf(part, sizeof(part), "%s/", path) >= (int)sizeof(part))
		return problem_set(problem, "cannot create %.60s...: the name is too long", path);
	for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		if (stat(part, &status) < 0 && mkdir(part, mode) < 0 && errno != EEXIST)
			return problem_set(problem, "cannot create %s: %s", part, strerror(errno));
		*slash = '/';
	}
	if (stat(path, &status) < 0 || !S_ISDIR(status.st_mode))
		return problem_set(problem, "%s is not a directory", path);
	return true;
}

static bool cannot_write(const struct new_file *file, struct problem *problem)
{
	return problem_set(problem, "cannot write %s: %s", file->path, strerror(errno));
}

static bool adopt(struct new_file *file, int fd, struct problem *problem)
{
	if (fd < 0)
		return cannot_write(file, problem);
	file->stream = fdopen(fd, "w");
	if (file->stream)
		return true;
	cannot_write(file, problem);
	close(fd);
	new_file_abandon(file);
	return false;
}

bool new_file_replace(struct new_file *file, const char *path, struct problem *problem)
{
	unsigned noise = (unsigned)getpid();

	*file = (struct new_file){ .path = path };
	(void)!getrandom(&noise, sizeof(noise), GRND_NONBLOCK);
	snprintf(file->draft, sizeof(file->draft), "%s.%08x.part", path, noise);
	return adopt(file,
	             open(file->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE_FILE_MODE),
	             problem);
}

bool new_file_open(struct new_file *file, const char *path, struct problem *problem)
{
	struct stat status;

	*file = (struct new_file){ .path = path };
	if (strcmp(path, "-") == 0)
		return adopt(file, dup(STDOUT_FILENO), problem);
	if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode))
		return adopt(
			file,
			open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, PRIVATE_FILE_MODE),
			problem);
	return new_file_replace(file, path, problem);
}

void new_file_abandon(struct new_file *file)
{
	if (file->stream)
		fclose(file->stream);
	if (file->draft[0])
		unlink(file->draft);
	*file = (struct new_file){ 0 };
}

/* A rename lasts only once its directory is on disk. */
static void sync_directory_of(char *path)
{
	const int fd = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

bool new_file_commit(struct new_file *file, struct problem *problem)
{
	bool ok = fflush(file->stream) == 0 && !ferror(file->stream);

	if (ok && file->draft[0])
		ok = fsync(fileno(file->stream)) == 0 && rename(file->draft, file->path) == 0;
	if (!ok) {
		cannot_write(file, problem);
	} else if (file->draft[0]) {
		sync_directory_of(file->draft);
		file->draft[0] = '\0';
	}
	new_file_abandon(file);
	return ok;
}

bool write_file(const char *path, const void *bytes, size_t size, struct problem *problem)
{
	struct new_file file;

	if (!new_file_open(&file, path, problem))
		return false;
	fwrite(bytes, 1, size, file.stream);
	return new_file_commit(&file, problem);
}

bool same_file(const char *a, const char *b)
{
	struct stat first, second;

	return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

bool memory_file_open(struct memory_file *file, struct problem *problem)
{
	*file = (struct memory_file){ memfd_create("sensord", MFD_CLOEXEC) };
	snprintf(file->path, sizeof(file->path), "/proc/self/fd/%d", file->fd);
	return file->fd >= 0 ||
	       problem_set(problem, "cannot hold it in memory: %s", strerror(errno));
}

bool memory_file_add(struct memory_file *file, const void *bytes, size_t size,
                     struct problem *problem)
{
	file->size += size;
	return write(file->fd, bytes, size) == (ssize_t)size ||
	       problem_set(problem, "cannot hold it in memory: %s", strerror(errno));
}

void memory_file_close(struct memory_file *file)
{
	if (file->fd >= 0)
		close(file->fd);
	file->fd = -1;
}
