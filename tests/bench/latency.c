/*
 * usage: latency SENSORD FOLDER SUBSCRIBERS
 * Writes the head's frames to two ptys in turn, one read by sensord and one by a bare relay, and
 * times each until its subscribers have it. Prints the median and p99 of both, in microseconds.
 */
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zmq.h>

#include "daemon/devices/sim/sensor.h"
#include "proto/common/now.h"
#include "proto/message/arena.h"

enum {
	SAMPLES = 2000,
	SUBSCRIBERS_MAX = 32,
	PERIOD_US = 5000
};

struct path {
	int pty, line;
	pid_t program;
	void *subscribers[SUBSCRIBERS_MAX];
	double us[SAMPLES * SUBSCRIBERS_MAX];
	size_t count;
};

static void relay(int line, const char *url)
{
	void *socket = zmq_socket(zmq_ctx_new(), ZMQ_PUB);
	uint8_t bytes[4096];

	zmq_bind(socket, url);
	for (ssize_t size; (size = read(line, bytes, sizeof(bytes))) > 0;) {
		zmq_send_const(socket, "spot", 4, ZMQ_SNDMORE);
		zmq_send(socket, bytes, (size_t)size, 0);
	}
}

static void start(struct path *path, const char *sensord, const char *folder, const char *url,
                  struct arena *arena)
{
	struct termios raw = { 0 };

	cfmakeraw(&raw);
	if (openpty(&path->pty, &path->line, NULL, &raw, NULL) < 0)
		abort();

	const char *config = arena_printf(arena, "%s/conf", folder);
	FILE *file = sensord ? fopen(config, "w") : NULL;

	if (file) {
		fprintf(file, "[head]\nport = %s\n[wheel]\nbridges =\n", ttyname(path->line));
		fclose(file);
	}
	path->program = fork();
	if (path->program == 0 && sensord)
		execl(sensord, sensord, "--config", config, "--runtime-dir", folder, "--state-dir",
		      folder, NULL);
	else if (path->program == 0)
		relay(path->line, url);
	if (path->program == 0)
		_exit(EXIT_FAILURE);
}

/* Returns whether every subscriber got it. */
static bool pass(struct path *path, int subscribers, const uint8_t *bytes, size_t size, bool timed)
{
	const int64_t start_ns = now_ns();
	char frame[4096];
	bool all = write(path->pty, bytes, size) == (ssize_t)size;

	for (int i = 0; i < subscribers && all; i++) {
		for (int part = 0; part < 2 && all; part++)
			all = zmq_recv(path->subscribers[i], frame, sizeof(frame), 0) > 0;
		if (timed && all)
			path->us[path->count++] = (double)(now_ns() - start_ns) / NS_PER_US;
	}
	usleep(PERIOD_US / 2);
	/* What is late must not pass for the next. */
	for (int i = 0; i < subscribers; i++)
		while (zmq_recv(path->subscribers[i], frame, sizeof(frame), ZMQ_DONTWAIT) >= 0)
			continue;
	return all;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv)
{
	static struct path paths[2];
	const int subscribers = argc == 4 ? (int)strtol(argv[3], NULL, 10) : 0;
	struct arena arena = { 0 };
	struct sim_sensor sensor;

	if (subscribers < 1 || subscribers > SUBSCRIBERS_MAX)
		return EXIT_FAILURE;

	const char *urls[] = { arena_printf(&arena, "ipc://%s/stream", argv[2]),
		               arena_printf(&arena, "ipc://%s/relay", argv[2]) };

	for (int i = 0; i < 2; i++)
		start(&paths[i], i == 0 ? argv[1] : NULL, argv[2], urls[i], &arena);

	void *context = zmq_ctx_new();

	for (int i = 0; i < 2 * subscribers; i++) {
		void *socket = paths[i % 2].subscribers[i / 2] = zmq_socket(context, ZMQ_SUB);

		zmq_setsockopt(socket, ZMQ_RCVTIMEO, &(int){ 10 }, sizeof(int));
		zmq_setsockopt(socket, ZMQ_SUBSCRIBE, "spot", 4);
		zmq_connect(socket, urls[i % 2]);
	}
	sim_sensor_init(&sensor, WIRE_KIND_HEAD, 1);
	for (int step = 0, good = 0; good < SAMPLES + 100 && step < good + SAMPLES / 4; step++) {
		uint8_t bytes[SIM_BYTES_MAX];
		const size_t size = sim_sensor_step(
			&sensor, &(struct sim_pose){ quat_about_z(sin(step / 100.0)) }, bytes);
		const bool timed = good >= 100 && paths[0].count < SAMPLES * (size_t)subscribers &&
		                   paths[1].count < SAMPLES * (size_t)subscribers;
		const bool first = pass(&paths[step % 2], subscribers, bytes, size, timed);

		good += pass(&paths[!(step % 2)], subscribers, bytes, size, timed) && first;
	}
	for (int i = 0; i < 2; i++) {
		kill(paths[i].program, SIGTERM);
		waitpid(paths[i].program, NULL, 0);
		qsort(paths[i].us, paths[i].count, sizeof(double), compare);
		printf("%.1f %.1f\n", paths[i].us[paths[i].count / 2],
		       paths[i].us[paths[i].count * 99 / 100]);
	}
	arena_clear(&arena);
	return paths[0].count > SAMPLES / 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
