/* One wizard for every calibration. The daemon leads; this shows its steps. */
#include "clients/draw/device.h"
#include "clients/viewer/console/pages.h"
#include "clients/viewer/screen.h"
#include "daemon/core/messages/values.h"
#include "proto/common/array.h"

enum {
	RENEW_MS = 250
};

#define AT_REST \
	N_("Takes ten seconds. Do it on a new device, and when the spot or the curve drifts.")
#define POSITIONS N_("Rest the device on each of its six sides. Once for each device is enough.")
#define TURNS N_("Turn the device once round about each axis, along a straight edge.")
#define MOUNTING N_("Finds how the chip sits in its housing.")
#define WARMING N_("Leave the device still while it warms up, for up to an hour.")

static const struct {
	Pb__Device device;
	const char *kind, *title, *about, *movement;
} kinds[] = {
	{ DEVICE_HEAD, "screen", N_("Calibrate the screen"),
	  N_("Open the patient's screen on the projector, and measure its image with a tape. The "
	     "seated patient then aims the laser at five crosses. Keep the laser away from eyes."),
	  "laser" },
	{ DEVICE_HEAD, "screen-check", N_("Check the screen"),
	  N_("For a new patient, or after a restart. The patient aims the laser at three crosses."),
	  "laser" },
	{ DEVICE_HEAD, "gyro", N_("Gyro at rest"), AT_REST, "lay" },
	{ DEVICE_HEAD, "accelerometer", N_("Accelerometer"), POSITIONS, "lay" },
	{ DEVICE_HEAD, "gyro-scale", N_("Gyro scale"), TURNS, "lay" },
	{ DEVICE_HEAD, "magnetometer", N_("Magnetometer"),
	  N_("Turn the sensor every way, far from steel and magnets."), "tumble" },
	{ DEVICE_HEAD, "mounting", N_("Mounting"), MOUNTING, "lay" },
	{ DEVICE_HEAD, "temperature", N_("Temperature"), WARMING, "lay" },
	{ DEVICE_WHEEL, "gyro", N_("Gyro at rest"), AT_REST, "lay" },
	{ DEVICE_WHEEL, "wheel-size", N_("Wheel size"),
	  N_("Roll between two marks whose distance you know."), "roll" },
	{ DEVICE_WHEEL, "accelerometer", N_("Accelerometer"), POSITIONS, "lay" },
	{ DEVICE_WHEEL, "gyro-scale", N_("Gyro scale"), TURNS, "lay" },
	{ DEVICE_WHEEL, "mounting", N_("Mounting"), MOUNTING, "lay" },
	{ DEVICE_WHEEL, "temperature", N_("Temperature"), WARMING, "lay" },
};

enum {
	FIRST_OF_HEAD = 2,
	FIRST_OF_WHEEL = 8
};

static struct {
	struct app *app;
	GtkWidget *list, *ticks[ARRAY_SIZE(kinds)], *title, *message, *views, *picture, *progress,
		*size, *width, *height, *length;
	size_t chosen;
	/* The attempt that this viewer started, and so keeps alive; and the one whose end was seen.
	 */
	uint32_t own_attempt, dismissed;
	bool polling;
	double known_width_mm;
} page;

static bool is_running(const Pb__CalibrationProgress *progress)
{
	return progress && progress->state >= CALIBRATION_STATE_WAITING &&
	       progress->state <= CALIBRATION_STATE_SAVING;
}

static const Pb__CalibrationProgress *shown_progress(void)
{
	const Pb__CalibrationProgress *progress =
		page.app->live.status ? page.app->live.status->calibration : NULL;

	return progress && progress->attempt > 0 &&
	                       (is_running(progress) || progress->attempt != page.dismissed)
	               ? progress
	               : NULL;
}

static void ask_daemon(Pb__Calibrate__ActionCase action, Pb__CalibrationStart *start,
                       reply_taker *done)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Calibrate calibrate = PB__CALIBRATE__INIT;
	Pb__Empty empty = PB__EMPTY__INIT;

	calibrate.action_case = action;
	if (start)
		calibrate.start = start;
	else
		calibrate.poll = &empty;
	request.command_case = PB__REQUEST__COMMAND_CALIBRATE;
	request.calibrate = &calibrate;
	app_request(page.app, &request, done, NULL);
}

static void on_progress(void *data, const Pb__Reply *reply)
{
	page.polling = false;
	page.own_attempt =
		reply && is_running(reply->calibration) ? reply->calibration->attempt : 0;
	if (reply)
		gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(page.progress),
		                              reply->calibration->progress);
}

static gboolean keep_alive(void *data)
{
	if (page.own_attempt && !page.polling) {
		page.polling = true;
		ask_daemon(PB__CALIBRATE__ACTION_POLL, NULL, on_progress);
	}
	return G_SOURCE_CONTINUE;
}

static void start(void *data)
{
	Pb__CalibrationStart request = PB__CALIBRATION_START__INIT;
	Pb__ScreenSize size = PB__SCREEN_SIZE__INIT;

	size.width_mm = ui_value(page.width);
	size.height_mm = ui_value(page.height);
	request.device = kinds[page.chosen].device;
	request.kind = (char *)kinds[page.chosen].kind;
	request.length_mm = ui_value(page.length);
	request.screen = page.chosen == 0 ? &size : NULL;
	ask_daemon(PB__CALIBRATE__ACTION_START, &request, on_progress);
}

static void act(void *action)
{
	ask_daemon(GPOINTER_TO_INT(action), NULL, on_progress);
}

static bool is_done(const Pb__Status *status, size_t index)
{
	const Pb__DeviceStatus *device =
		kinds[index].device == DEVICE_WHEEL ? status->wheel : status->head;

	if (index < FIRST_OF_HEAD)
		return index == 0 && status->screen->model != SCREEN_MODEL_ASSUMED &&
		       !*status->screen->stale;
	return device_is_calibrated(device, kinds[index].kind);
}

static void show_text(const Pb__CalibrationProgress *progress)
{
	const char *name = _(kinds[page.chosen].title);
	const bool refused = progress && progress->state == CALIBRATION_STATE_REFUSED;
	g_autofree char *title =
		!progress ? g_strdup(name)
		: is_running(progress)
			? g_strdup_printf(_("%s · step %u of %u"), name, progress->step,
	                                  progress->steps)
			: g_strdup_printf(refused ? _("%s · not accepted") : _("%s · done"), name);
	g_autofree char *message =
		refused ? g_strdup_printf(_("The old calibration stays, because %s."),
	                                  progress->message)
			: g_strdup(progress ? progress->message : _(kinds[page.chosen].about));

	ui_set_text(page.title, title);
	ui_set_text(page.message, message);
	gtk_widget_set_css_classes(page.message,
	                           (const char *[]){ refused                             ? "error"
	                                             : progress && !is_running(progress) ? "success"
	                                                                                 : "body",
	                                             NULL });
}

static void update(void *data)
{
	const Pb__Status *status = page.app->live.status;
	const Pb__CalibrationProgress *progress = shown_progress();

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		gtk_widget_set_visible(page.ticks[i], status && is_done(status, i));
		if (progress && progress->device == kinds[i].device &&
		    strcmp(progress->kind, kinds[i].kind) == 0)
			page.chosen = i;
	}
	if (status && status->screen->width_mm > 0 && page.known_width_mm == 0) {
		page.known_width_mm = status->screen->width_mm;
		gtk_spin_button_set_value(GTK_SPIN_BUTTON(page.width), status->screen->width_mm);
		gtk_spin_button_set_value(GTK_SPIN_BUTTON(page.height), status->screen->height_mm);
	}
	page.dismissed = status ? page.dismissed : 0;
	show_text(progress);
	gtk_list_box_select_row(
		GTK_LIST_BOX(page.list),
		gtk_list_box_get_row_at_index(GTK_LIST_BOX(page.list), (int)page.chosen));
	gtk_widget_set_sensitive(page.list, !is_running(progress));
	gtk_widget_set_visible(page.size, page.chosen == 0 && !is_running(progress));
	gtk_widget_set_visible(gtk_widget_get_parent(page.length),
	                       strcmp(kinds[page.chosen].kind, "wheel-size") == 0 &&
	                               !is_running(progress));
	gtk_stack_set_visible_child_name(GTK_STACK(page.views),
	                                 page.chosen < FIRST_OF_HEAD ? "mirror" : "device");
	if (!page.own_attempt)
		gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(page.progress),
		                              progress ? progress->progress : 0);
	app_enable(page.app, "begin-calibration", status && !is_running(progress));
	app_enable(page.app, "next-step", is_running(progress));
	app_enable(page.app, "cancel-calibration", is_running(progress));
	gtk_widget_queue_draw(page.picture);
}

static void on_row(GtkListBox *list, GtkListBoxRow *row, void *data)
{
	page.chosen = (size_t)gtk_list_box_row_get_index(row);
	page.dismissed = page.app->live.status ? page.app->live.status->calibration->attempt : 0;
	update(NULL);
}

static void paint(void *data, struct canvas *canvas, struct rect area)
{
	const Pb__CalibrationProgress *progress = shown_progress();
	Pb__CalibrationProgress preview = PB__CALIBRATION_PROGRESS__INIT;

	preview.device = kinds[page.chosen].device;
	preview.movement = (char *)kinds[page.chosen].movement;
	draw_calibration_step(canvas, area, is_running(progress) ? progress : &preview);
}

static GtkWidget *list_new(void)
{
	page.list = ui_list(_("Calibrations"));
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		GtkListBoxRow *row =
			GTK_LIST_BOX_ROW(ui_list_add(page.list, _(kinds[i].title), "", NULL));
		const char *group = i == FIRST_OF_HEAD    ? _("Head Sensor")
		                    : i == FIRST_OF_WHEEL ? _("Wheel")
		                                          : NULL;

		page.ticks[i] = ui_named(
			ui_styled(gtk_image_new_from_icon_name("emblem-ok-symbolic"), "success"),
			_("Done"));
		gtk_box_append(GTK_BOX(gtk_list_box_row_get_child(row)), page.ticks[i]);
		if (group)
			ui_list_heading(row, group);
	}
	g_signal_connect(page.list, "row-activated", G_CALLBACK(on_row), NULL);
	return ui_scrolled(page.list, 265);
}

GtkWidget *calibrate_page_new(struct app *app)
{
	page.app = app;
	page.title = ui_label("", "title-3");
	page.message = ui_label("", NULL);
	page.picture = ui_picture(_("How to hold the device"), paint, NULL);
	page.views = gtk_stack_new();
	gtk_stack_add_named(GTK_STACK(page.views), mirror_new(app), "mirror");
	gtk_stack_add_named(GTK_STACK(page.views), page.picture, "device");
	page.progress = ui_named(gtk_progress_bar_new(), _("Progress of the calibration"));
	page.width = ui_number(100, 20000, 10, 2000);
	page.height = ui_number(100, 20000, 10, 1200);
	page.length = ui_number(200, 10000, 10, 1000);
	page.size = ui_row(18, ui_field(_("Image width, mm"), page.width),
	                   ui_field(_("Image height, mm"), page.height), NULL);
	app_add_action(app, "begin-calibration", NULL, start, NULL);
	app_add_action(app, "next-step", NULL, act, GINT_TO_POINTER(PB__CALIBRATE__ACTION_NEXT));
	app_add_action(app, "cancel-calibration", NULL, act,
	               GINT_TO_POINTER(PB__CALIBRATE__ACTION_CANCEL));

	GtkWidget *fields = ui_row(0, page.size, ui_field(_("Distance, mm"), page.length), NULL);
	GtkWidget *buttons = ui_row(
		6, ui_styled(ui_button(_("Begin"), "app.begin-calibration"), "suggested-action"),
		ui_button(_("Next Step (F8)"), "app.next-step"),
		ui_button(_("Cancel"), "app.cancel-calibration"), ui_growing(ui_row(0, NULL)),
		fields, NULL);
	GtkWidget *wizard =
		ui_column(8, page.title, page.message, page.views, page.progress, buttons, NULL);
	GtkWidget *content = ui_row(0, list_new(), gtk_separator_new(GTK_ORIENTATION_VERTICAL),
	                            ui_padded(wizard, 12), NULL);

	gtk_widget_set_hexpand(fields, false);
	app_listen(app, CHANGED_STATUS, content, update, NULL);
	g_timeout_add(RENEW_MS, keep_alive, NULL);
	return content;
}
