/* Long work on a thread of its own, with a connection of its own to the database. */
#pragma once

#include "clients/viewer/ui.h"

struct job {
	/* On the thread. It may set `permille` and should look at `cancelled`, both atomically. */
	bool (*work)(struct job *job, struct store *store, struct problem *problem);
	/* Back on the window's thread. It frees the job. */
	void (*done)(struct job *job, bool ok);
	int permille, cancelled;

	struct app *app;
	GtkWidget *bar;
	guint timer;
	struct problem problem;
};

/* Shows the bar while it runs, and the problem if it fails. */
void job_start(struct job *job, struct app *app, GtkWidget *bar);
