#include "daemon/service/runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "proto/common/files.h"

bool runtime_claim(struct runtime *runtime, const char *dir, struct problem *problem)
{
	struct endpoint lock;

	runtime->lock_fd = -1;
	if (!endpoint_init(&runtime->control, dir, CONTROL_SOCKET, problem) ||
	    !endpoint_init(&runtime->stream, dir, STREAM_SOCKET, problem) ||
	    !endpoint_init(&lock, dir, "lock", problem))
		return false;
	if (!make_directories(dir, PRIVATE_DIR_MODE, problem))
		return problem_within(problem, "choose another --runtime-dir");

	const int fd = open(lock.path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

	if (fd < 0)
		return problem_set(problem, "cannot create %s: %s; choose another --runtime-dir",
		                   lock.path, strerror(errno));
	if (flock(fd, LOCK_EX | LOCK_NB) < 0) {
		close(fd);
		return problem_set(problem, "another sensord is already running in %s", dir);
	}
	runtime->lock_fd = fd;
	return true;
}

void runtime_release(struct runtime *runtime)
{
	if (runtime->lock_fd < 0)
		return;
	/* systemd keeps its own sockets, for the next start. */
	if (sd_listen_fds(false) <= 0) {
		unlink(runtime->stream.path);
		unlink(runtime->control.path);
	}
	close(runtime->lock_fd);
	runtime->lock_fd = -1;
}
