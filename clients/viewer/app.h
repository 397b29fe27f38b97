/* What all parts of the viewer share. Parts never call each other: they listen here. */
#pragma once

#include <adwaita.h>

#include "clients/store/patients.h"
#include "clients/viewer/live.h"

struct app {
	AdwApplication *gtk;
	const char *runtime_dir, *remote, *database;
	bool muted;

	struct sensord *stream;
	struct live live;
	bool asking_state;
	/* Requests wait on a thread and a connection of their own. */
	struct sensord *control;
	GThreadPool *requests;
	bool closing;

	/* NULL while it cannot be reached, and `store_problem` says why. */
	struct store *store;
	struct problem store_problem;
	int64_t revision;
	/* Its id is 0 for nobody. */
	struct patient_record patient;
	struct arena patient_arena;
	/* The daemon's choice, as last heard; -1 for a daemon that is new. */
	int64_t daemon_patient_id;

	GArray *listeners;
	/* Files being written, which must be finished before the program ends. */
	unsigned jobs;
	/* NULL if there is only a patient's screen. */
	GtkWindow *console;
	AdwToastOverlay *toasts;
	AdwViewStack *pages;
};

bool app_open(struct app *app, struct problem *problem);
void app_close(struct app *app);

typedef void listener(void *data);
/* For any of those bits of enum change, for as long as the widget lives; and once now. */
void app_listen(struct app *app, unsigned changes, GtkWidget *widget, listener *changed,
                void *data);
/* Takes what the stream has queued. */
void app_drain(struct app *app);

/* The reply is NULL after a refusal. */
typedef void reply_taker(void *data, const Pb__Reply *reply);
/* Returns at once. A refusal is shown. `done` may be NULL. */
void app_request(struct app *app, const Pb__Request *request, reply_taker *done, void *data);
void app_ask(struct app *app, Pb__Request__CommandCase command, reply_taker *done, void *data);

void app_select_patient(struct app *app, int64_t id);
/* After this viewer has written to the database. Shows the problem unless `ok`, and returns `ok`.
 */
bool app_wrote(struct app *app, bool ok, const struct problem *problem);
void app_toast(struct app *app, const char *text);
/* An action "app.NAME". `keys` may be NULL. */
void app_add_action(struct app *app, const char *name, const char *keys, listener *activated,
                    void *data);
void app_enable(struct app *app, const char *name, bool enabled);
