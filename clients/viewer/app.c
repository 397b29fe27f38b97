#include "clients/viewer/app.h"

#include <glib-unix.h>

#include "clients/viewer/sound.h"

struct listening {
	unsigned changes;
	GtkWidget *widget;
	listener *changed;
	void *data;
};

struct call {
	struct app *app;
	struct arena arena;
	const Pb__Request *request;
	const Pb__Reply *reply;
	struct problem problem;
	reply_taker *done;
	void *data;
};

static void stop_listening(void *data, GObject *widget)
{
	GArray *listeners = data;

	for (guint i = 0; i < listeners->len; i++)
		if (g_array_index(listeners, struct listening, i).widget == (void *)widget)
			g_array_index(listeners, struct listening, i) = (struct listening){ 0 };
	g_array_unref(listeners);
}

void app_listen(struct app *app, unsigned changes, GtkWidget *widget, listener *changed, void *data)
{
	g_array_append_vals(app->listeners, &(struct listening){ changes, widget, changed, data },
	                    1);
	g_object_weak_ref(G_OBJECT(widget), stop_listening, g_array_ref(app->listeners));
	changed(data);
}

static void app_notify(struct app *app, unsigned changes)
{
	for (guint i = 0; i < app->listeners->len && !app->closing; i++) {
		const struct listening listening =
			g_array_index(app->listeners, struct listening, i);

		if (listening.changes & changes)
			listening.changed(listening.data);
	}
}

/* With 0 seconds, it stays until it is closed or replaced. */
static void show_toast(struct app *app, const char *text, guint seconds)
{
	static AdwToast *shown;

	if (!app->console)
		return;

	AdwToast *toast = adw_toast_new("");
	g_autofree char *sentence = g_strdup(text);

	sentence[0] = g_ascii_toupper(sentence[0]);
	/* A label of its own shows the text whole, and never as markup. */
	adw_toast_set_custom_title(toast, g_object_new(GTK_TYPE_LABEL, "label", sentence, "wrap",
	                                               true, "max-width-chars", 90, NULL));
	adw_toast_set_timeout(toast, seconds);
	if (shown)
		adw_toast_dismiss(shown);
	g_set_weak_pointer(&shown, toast);
	adw_toast_overlay_add_toast(app->toasts, toast);
}

void app_toast(struct app *app, const char *text)
{
	show_toast(app, text, 5);
}

static gboolean finish_call(void *data)
{
	struct call *call = data;

	if (!call->reply && call->request->command_case != PB__REQUEST__COMMAND_GET_STATE)
		app_toast(call->app, _(call->problem.text));
	if (call->done && !call->app->closing)
		call->done(call->data, call->reply);
	arena_clear(&call->arena);
	g_free(call);
	return G_SOURCE_REMOVE;
}

static void make_call(void *data, void *client)
{
	struct call *call = data;
	const Pb__Reply *reply = client_call(client, call->request, &call->problem);

	call->reply = reply ? arena_copy(&call->arena, &reply->base) : NULL;
	g_idle_add_full(G_PRIORITY_DEFAULT, finish_call, call, NULL);
}

void app_request(struct app *app, const Pb__Request *request, reply_taker *done, void *data)
{
	struct call *call = g_new(struct call, 1);

	*call = (struct call){ app, .done = done, .data = data };
	call->request = arena_copy(&call->arena, &request->base);
	g_thread_pool_push(app->requests, call, NULL);
}

void app_ask(struct app *app, Pb__Request__CommandCase command, reply_taker *done, void *data)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Empty empty = PB__EMPTY__INIT;

	request.command_case = command;
	request.get_status = &empty;
	app_request(app, &request, done, data);
}

static void load_patient(struct app *app, int64_t id)
{
	struct problem problem;

	arena_clear(&app->patient_arena);
	if (!app->store || id == 0 ||
	    !patient_get(app->store, id, &app->patient_arena, &app->patient, &problem)) {
		app->patient = PATIENT_RECORD_EMPTY;
		app->patient.id = app->store ? 0 : id;
		app->patient.name =
			arena_printf(&app->patient_arena, _("Patient %lld"), (long long)id);
	}
}

static void show_patient(struct app *app, int64_t id)
{
	load_patient(app, id);
	app_notify(app, CHANGED_PATIENT | CHANGED_RECORDS);
}

void app_select_patient(struct app *app, int64_t id)
{
	Pb__Request request = PB__REQUEST__INIT;

	request.command_case = PB__REQUEST__COMMAND_SELECT_PATIENT;
	request.select_patient = (uint32_t)id;
	/* Records can be read without the daemon. With it, every viewer follows its choice. */
	if (app->live.status && app->live.status->patient_id != id)
		app_request(app, &request, NULL, NULL);
	else
		show_patient(app, id);
}

static void follow_patient(struct app *app)
{
	const int64_t before = app->daemon_patient_id;

	app->daemon_patient_id = app->live.status ? (int64_t)app->live.status->patient_id : -1;
	if (app->daemon_patient_id < 0 || app->daemon_patient_id == before)
		return;
	if (before < 0 && app->daemon_patient_id == 0 && app->patient.id && app->store)
		app_select_patient(app, app->patient.id);
	else if (app->daemon_patient_id != app->patient.id)
		show_patient(app, app->daemon_patient_id);
}

static void take_state(void *data, const Pb__Reply *reply)
{
	struct app *app = data;

	app->asking_state = false;
	if (reply)
		app_notify(app, live_take_state(&app->live, reply->state));
}

void app_drain(struct app *app)
{
	const unsigned changes = live_drain(&app->live, app->stream);
	const Pb__Exam *exam = app->live.exam;

	if (changes & CHANGED_UNSURE && !app->asking_state) {
		app->asking_state = true;
		app_ask(app, PB__REQUEST__COMMAND_GET_STATE, take_state, app);
	}
	if (changes & CHANGED_STEP && exam && !app->muted)
		sound_play(exam->sound);
	if (changes & CHANGED_LINK)
		app->daemon_patient_id = -1;
	if (changes & CHANGED_STATUS)
		follow_patient(app);
	app_notify(app, changes);
}

static gboolean on_stream(int fd, GIOCondition condition, void *app)
{
	app_drain(app);
	return G_SOURCE_CONTINUE;
}

static gboolean check_store(void *data)
{
	struct app *app = data;

	if (!app->store)
		app->store = store_open(app->database, STORE_EXISTING, &app->store_problem);

	const int64_t revision = app->store ? store_revision(app->store) : 0, id = app->patient.id;

	if (revision != app->revision) {
		app->revision = revision;
		load_patient(app, id);
		app_notify(app, CHANGED_RECORDS | (app->patient.id == id ? 0 : CHANGED_PATIENT));
	}
	return G_SOURCE_CONTINUE;
}

bool app_wrote(struct app *app, bool ok, const struct problem *problem)
{
	if (!ok)
		show_toast(app, problem->text, 0);
	check_store(app);
	return ok;
}

bool app_open(struct app *app, struct problem *problem)
{
	static const char *const topics[] = { "spot", "orientation", "trajectory",
		                              "exam", "status",      NULL };

	app->listeners = g_array_new(false, false, sizeof(struct listening));
	app->patient = PATIENT_RECORD_EMPTY;
	app->daemon_patient_id = -1;
	app->stream = client_open(app->runtime_dir, app->remote, problem);
	app->control = app->stream ? client_open(app->runtime_dir, app->remote, problem) : NULL;
	if (!app->control)
		return false;
	for (const char *const *topic = topics; *topic; topic++)
		if (sensord_subscribe(app->stream, *topic) < 0)
			return problem_set(problem, "%s", sensord_error(app->stream));
	app->requests = g_thread_pool_new(make_call, app->control, 1, false, NULL);
	/* Below drawing, which drains the stream itself just before each frame. */
	g_unix_fd_add_full(G_PRIORITY_DEFAULT_IDLE, sensord_fd(app->stream), G_IO_IN, on_stream,
	                   app, NULL);
	if (app->database) {
		check_store(app);
		g_timeout_add(500, check_store, app);
	}
	return true;
}

void app_close(struct app *app)
{
	app->closing = true;
	if (app->requests)
		g_thread_pool_free(app->requests, true, true);
	sensord_free(&app->control);
	sensord_free(&app->stream);
	store_close(&app->store);
	live_release(&app->live);
	arena_clear(&app->patient_arena);
}

void app_add_action(struct app *app, const char *name, const char *keys, listener *activated,
                    void *data)
{
	g_autoptr(GSimpleAction) action = g_simple_action_new(name, NULL);
	g_autofree char *detailed = g_strconcat("app.", name, NULL);
	g_auto(GStrv) accelerators = g_strsplit(keys ? keys : "", " ", -1);

	g_signal_connect_swapped(action, "activate", G_CALLBACK(activated), data);
	g_action_map_add_action(G_ACTION_MAP(app->gtk), G_ACTION(action));
	gtk_application_set_accels_for_action(GTK_APPLICATION(app->gtk), detailed,
	                                      (const char *const *)accelerators);
}

void app_enable(struct app *app, const char *name, bool enabled)
{
	g_simple_action_set_enabled(
		G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(app->gtk), name)), enabled);
}
