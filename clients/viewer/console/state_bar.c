#include "clients/viewer/console/pages.h"
#include "daemon/core/messages/values.h"

enum level {
	FINE,
	NOTE,
	FAULT
};

enum {
	RECORDER,
	HEAD,
	SCREEN,
	WHEEL,
	LIGHTS
};

struct verdict {
	enum level level;
	const char *state, *advice;
};

static struct {
	struct app *app;
	GtkWidget *icons[LIGHTS], *labels[LIGHTS], *lights, *advice, *simulated;
} bar;

static struct verdict judge_device(const Pb__DeviceStatus *device, bool is_wheel, unsigned quality)
{
	if (device->state == DEVICE_STATE_ABSENT)
		return (struct verdict){
			NOTE, _("not plugged in"),
			is_wheel ? _("Plug the wheel in to measure the spine.")
				 : _("Plug the head sensor in to examine the neck.")
		};
	if (device->state == DEVICE_STATE_FORBIDDEN)
		return (struct verdict){ FAULT, _("cannot be opened"), device->message };
	if (device->state == DEVICE_STATE_SILENT)
		return (struct verdict){ FAULT, _("silent"),
			                 _("Unplug the silent device, and plug it in again.") };
	if (device->state != DEVICE_STATE_STREAMING)
		return (struct verdict){ NOTE,
			                 device->state == DEVICE_STATE_ENDED ? _("replay ended")
			                                                     : _("connecting"),
			                 "" };
	if (device->n_faults > 0)
		return (struct verdict){ FAULT, _("faulty"), device->faults[0] };
	if (quality & QUALITY_SATURATED)
		return (struct verdict){
			FAULT, _("saturated"),
			_("A movement was too fast. Look straight ahead, and recentre with F4.")
		};
	if (device->quality && device->quality->settling)
		return (struct verdict){ NOTE, _("settling"),
			                 _("Keep the device still for a moment.") };
	if (!device_is_calibrated(device, "gyro") && !device->simulated)
		return (struct verdict){ NOTE, _("needs calibration"),
			                 _("Calibrate its gyro at rest, under Calibrate.") };
	return (struct verdict){ FINE, _("ready"), "" };
}

static struct verdict judge_screen(const Pb__Screen *screen)
{
	if (*screen->stale)
		return (struct verdict){ FAULT, _("needs a check"),
			                 _("Next: go to Calibrate, and check the screen.") };
	if (screen->model == SCREEN_MODEL_ASSUMED)
		return (struct verdict){ NOTE, _("not calibrated"),
			                 _("Next: go to Calibrate, and calibrate the screen.") };
	return (struct verdict){ FINE, _("calibrated"), "" };
}

static struct verdict judge_recorder(const Pb__Recorder *recorder)
{
	if (recorder->state == RECORDER_STATE_ABSENT)
		return (struct verdict){
			FAULT, _("off"),
			_("Exams are not being recorded. Have sensord-record started.")
		};
	if (recorder->state == RECORDER_STATE_FAILING)
		return (struct verdict){ FAULT, _("failing"), recorder->message };
	return recorder->state == RECORDER_STATE_BEHIND
	               ? (struct verdict){ NOTE, _("catching up"), "" }
	               : (struct verdict){ FINE, _("on"), "" };
}

static void set_level(GtkWidget *widget, enum level level)
{
	static const char *const styles[] = { "success", "warning", "error" };

	if (!gtk_widget_has_css_class(widget, styles[level]))
		gtk_widget_set_css_classes(widget, (const char *[]){ styles[level], NULL });
}

static void advise(enum level level, const char *advice)
{
	ui_set_text(bar.advice, advice);
	gtk_widget_set_tooltip_text(bar.advice, *advice ? advice : NULL);
	set_level(bar.advice, level);
}

static void update(void *data)
{
	static const char *const icons[] = { "emblem-ok-symbolic", "dialog-information-symbolic",
		                             "dialog-warning-symbolic" };
	const char *const names[] = { _("Recording"), _("Head sensor"), _("Screen"), _("Wheel") };
	const struct live *live = &bar.app->live;
	const Pb__Status *status = live->status;

	gtk_widget_set_visible(bar.lights, status != NULL);
	gtk_widget_set_visible(bar.simulated,
	                       status && (status->head->simulated || status->wheel->simulated));
	if (!status) {
		advise(FAULT,
		       live->link == SENSORD_LINK_FORBIDDEN ||
		                       (bar.app->remote && live->link == SENSORD_LINK_SILENT)
		               ? live->link_message.text
		               : _("The measuring service is away. This window goes on by itself "
		                   "when it is back; if it stays away, run sensorctl doctor."));
		return;
	}

	const struct verdict verdicts[] = { judge_recorder(status->recorder),
		                            judge_device(status->head, false, live->spot_quality),
		                            judge_screen(status->screen),
		                            judge_device(status->wheel, true, 0) };
	const struct verdict *worst = verdicts;

	for (int i = 0; i < LIGHTS; i++) {
		g_autofree char *text = g_strdup_printf("%s: %s", names[i], verdicts[i].state);

		ui_set_text(bar.labels[i], text);
		gtk_widget_set_tooltip_text(bar.labels[i],
		                            *verdicts[i].advice ? verdicts[i].advice : NULL);
		gtk_image_set_from_icon_name(GTK_IMAGE(bar.icons[i]), icons[verdicts[i].level]);
		set_level(bar.icons[i], verdicts[i].level);
		worst = verdicts[i].level > worst->level ? &verdicts[i] : worst;
	}
	advise(worst->level, worst->advice);
}

GtkWidget *state_bar_new(struct app *app)
{
	bar.app = app;
	bar.lights = ui_row(16, NULL);
	for (int i = 0; i < LIGHTS; i++) {
		bar.icons[i] = g_object_new(GTK_TYPE_IMAGE, "accessible-role",
		                            GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
		bar.labels[i] = gtk_label_new("");
		gtk_box_append(GTK_BOX(bar.lights), ui_row(5, bar.icons[i], bar.labels[i], NULL));
	}
	bar.advice = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", true, "lines", 2,
	                          "ellipsize", PANGO_ELLIPSIZE_END, "hexpand", true, NULL);
	bar.simulated = ui_styled(ui_styled(gtk_label_new(_("Simulated")), "heading"), "warning");
	app_listen(app, CHANGED_STATUS, bar.lights, update, NULL);
	return ui_padded(ui_row(24, bar.lights, bar.advice, bar.simulated, NULL), 10);
}
