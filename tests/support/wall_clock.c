/*
 * Preloaded, it moves the wall clock by the seconds in the file that SENSORD_CLOCK_STEP names.
 * libfaketime would move sd-event's monotonic timers too.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

static long step_s(void)
{
	const char *path = getenv("SENSORD_CLOCK_STEP");
	const int fd = path ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	char text[32] = "";

	if (fd < 0 || read(fd, text, sizeof(text) - 1) < 0)
		abort();
	close(fd);
	return strtol(text, NULL, 10);
}

int clock_gettime(clockid_t clock, struct timespec *now)
{
	const int result = (int)syscall(SYS_clock_gettime, clock, now);

	if (clock == CLOCK_REALTIME)
		now->tv_sec += step_s();
	return result;
}

int gettimeofday(struct timeval *now, void *zone)
{
	const int result = (int)syscall(SYS_gettimeofday, now, zone);

	now->tv_sec += step_s();
	return result;
}

time_t time(time_t *copy)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	if (copy)
		*copy = now.tv_sec;
	return now.tv_sec;
}
