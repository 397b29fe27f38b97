#include "daemon/service/writer.h"

#include <libgen.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "proto/common/files.h"

struct job {
	struct job *next;
	char path[PATH_MAX];
	bool keep_old, ok;
	struct problem problem;
	write_done *done;
	void *data;
	char text[];
};

/* The first job is the thread's for as long as `running` is set. */
struct writer {
	struct job *jobs;
	pthread_t thread;
	bool running;
	int finished_fd;
	sd_event_source *source;
};

static void perform(struct job *job)
{
	char other[PATH_MAX + sizeof(".old")];

	snprintf(other, sizeof(other), "%s.old", job->path);
	if (job->keep_old)
		rename(job->path, other);
	job->ok = make_directories(dirname(other), PRIVATE_DIR_MODE, &job->problem) &&
	          write_file(job->path, job->text, strlen(job->text), &job->problem);
}

static void *work(void *data)
{
	struct writer *writer = data;

	perform(writer->jobs);
	eventfd_write(writer->finished_fd, 1);
	return NULL;
}

static void start(struct writer *writer)
{
	writer->running = pthread_create(&writer->thread, NULL, work, writer) == 0;
	if (!writer->running) {
		problem_set(&writer->jobs->problem, "cannot start a thread to write %s",
		            writer->jobs->path);
		eventfd_write(writer->finished_fd, 1);
	}
}

static struct job *finish(struct writer *writer)
{
	struct job *job = writer->jobs;

	if (writer->running)
		pthread_join(writer->thread, NULL);
	writer->running = false;
	writer->jobs = job->next;
	return job;
}

static int on_finished(sd_event_source *source, int fd, uint32_t events, void *data)
{
	struct writer *writer = data;
	eventfd_t count;

	(void)source;
	(void)events;
	if (eventfd_read(fd, &count) < 0)
		return 0;

	struct job *job = finish(writer);

	if (writer->jobs)
		start(writer);
	job->done(job->data, job->ok ? NULL : &job->problem);
	free(job);
	return 0;
}

struct writer *writer_new(sd_event *loop)
{
	struct writer *writer = calloc(1, sizeof(*writer));

	if (!writer)
		return NULL;
	writer->finished_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (sd_event_add_io(loop, &writer->source, writer->finished_fd, EPOLLIN, on_finished,
	                    writer) < 0)
		writer_free(&writer);
	return writer;
}

void writer_free(struct writer **handle)
{
	struct writer *writer = *handle;

	if (!writer)
		return;
	while (writer->jobs) {
		if (!writer->running)
			perform(writer->jobs);
		free(finish(writer));
	}
	sd_event_source_disable_unref(writer->source);
	if (writer->finished_fd >= 0)
		close(writer->finished_fd);
	free(writer);
	*handle = NULL;
}

void writer_queue(struct writer *writer, const char *path, const char *text, bool keep_old,
                  write_done *done, void *data)
{
	const size_t size = strlen(text) + 1;
	struct job *job = malloc(sizeof(*job) + size), **last = &writer->jobs;

	if (!job)
		abort();
	*job = (struct job){ .keep_old = keep_old, .done = done, .data = data };
	snprintf(job->path, sizeof(job->path), "%s", path);
	memcpy(job->text, text, size);
	while (*last)
		last = &(*last)->next;
	*last = job;
	if (writer->jobs == job)
		start(writer);
}
