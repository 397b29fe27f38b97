/* Writes files on a thread of its own, in order, so that the loop never waits for a disk. */
#pragma once

#include <systemd/sd-event.h>

#include "proto/common/problem.h"

struct writer;

/* Called in the loop. `problem` is NULL once the file is on disk. */
typedef void write_done(void *data, const struct problem *problem);

struct writer *writer_new(sd_event *loop);

/* Waits for what is queued, and calls nobody back. */
void writer_free(struct writer **writer);

/* Copies the path and the text. With `keep_old`, a file that is there becomes PATH.old. */
void writer_queue(struct writer *writer, const char *path, const char *text, bool keep_old,
                  write_done *done, void *data);
