#include "clients/viewer/history/job.h"

enum {
	SHOW_MS = 100
};

static gboolean show_progress(void *data)
{
	struct job *job = data;
	const int permille = g_atomic_int_get(&job->permille);

	gtk_widget_set_opacity(job->bar, 1);
	if (permille > 0)
		gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(job->bar), permille / 1000.0);
	else
		gtk_progress_bar_pulse(GTK_PROGRESS_BAR(job->bar));
	return G_SOURCE_CONTINUE;
}

static void work(GTask *task, void *source, void *data, GCancellable *cancellable)
{
	struct job *job = data;
	struct store *store = store_open(job->app->database, STORE_EXISTING, &job->problem);
	const bool ok = store && job->work(job, store, &job->problem);

	store_close(&store);
	g_task_return_boolean(task, ok);
}

static void finish(GObject *source, GAsyncResult *result, void *data)
{
	struct job *job = data;
	const bool ok = g_task_propagate_boolean(G_TASK(result), NULL);

	g_source_remove(job->timer);
	gtk_widget_set_opacity(job->bar, 0);
	if (!ok && !job->cancelled)
		app_toast(job->app, job->problem.text);
	job->app->jobs--;
	job->done(job, ok && !job->cancelled);
}

void job_start(struct job *job, struct app *app, GtkWidget *bar)
{
	g_autoptr(GTask) task = g_task_new(NULL, NULL, finish, job);

	app->jobs++;
	job->app = app;
	job->bar = bar;
	job->timer = g_timeout_add(SHOW_MS, show_progress, job);
	g_task_set_task_data(task, job, NULL);
	g_task_run_in_thread(task, work);
}
