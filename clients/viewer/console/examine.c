#include "clients/draw/exam.h"
#include "clients/draw/neck.h"
#include "clients/files/protocols.h"
#include "clients/viewer/console/pages.h"
#include "clients/viewer/screen.h"
#include "daemon/core/exam/exam.h"
#include "daemon/core/exam/plan.h"

static struct {
	struct app *app;
	GtkWidget *chooser, *views, *result, *title, *notice, *progress, *scores, *scores_title,
		*dials, *pause, *shape, *excursions;
	/* The exam that was last shown until another was picked. */
	uint32_t dismissed;
	bool updating;
} page;

static bool is_calibrating(const Pb__Status *status)
{
	return status && (status->calibration->state == CALIBRATION_STATE_WAITING ||
	                  status->calibration->state == CALIBRATION_STATE_MEASURING);
}

static void start(void *data)
{
	struct app *app = page.app;
	Pb__Request request = PB__REQUEST__INIT;
	struct arena arena = { 0 };
	struct problem problem;

	adw_view_stack_set_visible_child_name(app->pages, "examine");
	request.command_case = PB__REQUEST__COMMAND_START_EXAM;
	request.start_exam = protocol_prepare(app->store, app->patient.id, chooser_protocol(&arena),
	                                      &arena, &problem);
	if (request.start_exam)
		app_request(app, &request, NULL, NULL);
	if (!request.start_exam || !app->patient.id)
		app_toast(app, request.start_exam ? _("No patient is selected, so this exam will "
		                                      "be in nobody's history")
		                                  : problem.text);
	arena_clear(&arena);
}

static void control(void *act)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__ExamAction action = PB__EXAM_ACTION__INIT;

	action.act = GPOINTER_TO_INT(act);
	request.command_case = PB__REQUEST__COMMAND_CONTROL_EXAM;
	request.control_exam = &action;
	app_request(page.app, &request, NULL, NULL);
}

static bool is_held(const Pb__Exam *exam)
{
	return exam && (exam->state == EXAM_STATE_PAUSED ||
	                (exam->state == EXAM_STATE_DONE && exam->queued > 0 && *exam->notice));
}

static void pause_or_resume(void *data)
{
	control(GINT_TO_POINTER(is_held(page.app->live.exam) ? ACT_RESUME : ACT_PAUSE));
}

/* One key serves both, so that a presenter's remote control can lead a whole visit. */
static void next(void *data)
{
	if (is_calibrating(page.app->live.status))
		g_action_group_activate_action(G_ACTION_GROUP(page.app->gtk), "next-step", NULL);
	else
		control(GINT_TO_POINTER(ACT_NEXT));
}

static void recentre(void *data)
{
	app_ask(page.app, PB__REQUEST__COMMAND_RECENTRE, NULL, NULL);
}

static void set_display(void *data)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Display display = PB__DISPLAY__INIT;

	display.hide_shape = !gtk_switch_get_active(GTK_SWITCH(page.shape));
	display.hide_excursions = !gtk_switch_get_active(GTK_SWITCH(page.excursions));
	request.command_case = PB__REQUEST__COMMAND_SET_DISPLAY;
	request.set_display = &display;
	if (!page.updating)
		app_request(page.app, &request, NULL, NULL);
}

static const Pb__Exam *shown_exam(void)
{
	const struct live *live = &page.app->live;

	return live->exam && live->setup &&
	                       (live->exam->number != page.dismissed ||
	                        !exam_is_over(live->exam->state))
	               ? live->exam
	               : NULL;
}

static void update_controls(const Pb__Exam *exam)
{
	struct app *app = page.app;
	const Pb__Status *status = app->live.status;
	const bool busy = exam && (!exam_is_over(exam->state) || exam->queued > 0);
	const char *pause = is_held(exam) ? _("Resume (F6)") : _("Pause (F6)");

	app_enable(app, "start", status && !busy);
	app_enable(app, "pause", busy);
	app_enable(app, "repeat", busy || (exam && exam->state == EXAM_STATE_DONE));
	app_enable(app, "next",
	           (busy && exam->state != EXAM_STATE_PAUSED) || is_calibrating(status));
	app_enable(app, "abort", busy);
	app_enable(app, "recentre", live_streams(&app->live, DEVICE_HEAD));
	chooser_enable(!busy);
	if (strcmp(gtk_button_get_label(GTK_BUTTON(page.pause)), pause) != 0)
		gtk_button_set_label(GTK_BUTTON(ui_named(page.pause, pause)), pause);
}

static void update_scores(const Pb__Exam *exam)
{
	const Pb__ExamResult *result = exam ? page.app->live.result : NULL;
	const bool of_trial = exam && exam->n_scores > 0;

	ui_set_text(page.scores_title, of_trial                     ? _("This Trial")
	                               : result && result->n_scores ? _("Scores")
	                                                            : "");
	if (of_trial || !result)
		ui_set_scores(page.scores, of_trial ? exam->scores : NULL,
		              of_trial ? exam->n_scores : 0, NULL);
	else
		ui_set_scores(page.scores, result->scores, result->n_scores, result);
}

static const char *title_of(const Pb__Exam *exam, struct arena *arena)
{
	const char *title = exam_title(arena, page.app->live.setup);

	if (exam_is_over(exam->state))
		return arena_printf(arena, "%s · %s", title, state_label(exam->state));
	if (exam->trials > 1)
		title = arena_printf(arena, _("%s · trial %u of %u"), title, exam->trial,
		                     exam->trials);
	return *exam->part ? arena_printf(arena, "%s · %s", title, name_label(exam->part)) : title;
}

static const char *notice_of(const Pb__Exam *exam, struct arena *arena)
{
	if (*exam->notice)
		return _(exam->notice);
	if (exam->queued > 0 && exam_is_over(exam->state))
		return arena_printf(arena, _("The next exam starts in a moment. Still to come: %u"),
		                    exam->queued);
	return exam_is_over(exam->state) ? "" : _(exam->instruction);
}

static void update(void *data)
{
	const Pb__Exam *exam = shown_exam();
	const Pb__ExamKind kind = exam ? exam->kind : chooser_kind();
	const bool has_result = exam && exam_is_over(exam->state) && page.app->live.result &&
	                        page.app->live.result->n_scores > 0;
	struct arena arena = { 0 };

	update_controls(page.app->live.exam);
	update_scores(exam);
	ui_set_text(page.title, exam ? title_of(exam, &arena) : _("Pick an exam, and press Start"));
	ui_set_text(page.notice, exam ? notice_of(exam, &arena) : "");
	gtk_progress_bar_set_fraction(GTK_PROGRESS_BAR(page.progress), exam ? exam->progress : 0);
	gtk_stack_set_visible_child_name(GTK_STACK(page.views), kind == EXAM_KIND_SPINE ? "spine"
	                                                        : has_result            ? "result"
	                                                                                : "mirror");
	gtk_widget_set_visible(gtk_widget_get_parent(page.dials), kind != EXAM_KIND_SPINE);
	gtk_widget_set_visible(gtk_widget_get_parent(gtk_widget_get_parent(page.shape)),
	                       plan_is_on_screen(kind));
	gtk_widget_queue_draw(page.result);
	arena_clear(&arena);
}

static void on_status(void *data)
{
	const Pb__Status *status = page.app->live.status;

	page.updating = true;
	gtk_switch_set_active(GTK_SWITCH(page.shape), !status || !status->display->hide_shape);
	gtk_switch_set_active(GTK_SWITCH(page.excursions),
	                      !status || !status->display->hide_excursions);
	page.updating = false;
	page.dismissed = status ? page.dismissed : 0;
	update(NULL);
}

static void on_chosen(void *data)
{
	page.dismissed = page.app->live.exam ? page.app->live.exam->number : 0;
	if (page.chooser)
		update(NULL);
}

static void paint_result(void *data, struct canvas *canvas, struct rect area)
{
	const struct live *live = &page.app->live;

	if (live->setup && live->result)
		draw_exam(canvas, area, live->setup, live->result);
}

static void paint_angles(void *data, struct canvas *canvas, struct rect area)
{
	const struct live *live = &page.app->live;

	draw_head_angles(canvas, area,
	                 live_streams(live, DEVICE_HEAD) ? live->angles
	                                                 : (struct head_angles){ NAN, NAN, NAN });
}

static GtkWidget *controls_new(struct app *app)
{
	app_add_action(app, "start", "F5", start, NULL);
	app_add_action(app, "pause", "F6", pause_or_resume, NULL);
	app_add_action(app, "repeat", "F7", control, GINT_TO_POINTER(ACT_REPEAT));
	app_add_action(app, "next", "F8 Page_Down", next, NULL);
	app_add_action(app, "abort", "F9", control, GINT_TO_POINTER(ACT_ABORT));
	app_add_action(app, "recentre", "F4", recentre, NULL);
	page.pause = ui_button(_("Pause (F6)"), "app.pause");
	return ui_row(6, ui_styled(ui_button(_("Start (F5)"), "app.start"), "suggested-action"),
	              page.pause, ui_button(_("Repeat (F7)"), "app.repeat"),
	              ui_button(_("Next (F8)"), "app.next"),
	              ui_button(_("Abort (F9)"), "app.abort"), ui_growing(ui_row(0, NULL)),
	              ui_button(_("Recentre (F4)"), "app.recentre"), NULL);
}

GtkWidget *examine_page_new(struct app *app)
{
	page.app = app;
	page.views = gtk_stack_new();
	page.result = ui_picture(_("Result"), paint_result, NULL);
	gtk_stack_add_named(GTK_STACK(page.views), mirror_new(app), "mirror");
	gtk_stack_add_named(GTK_STACK(page.views), page.result, "result");
	gtk_stack_add_named(GTK_STACK(page.views), spine_views_new(app), "spine");
	page.title =
		g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
	page.notice = ui_label("", NULL);
	page.progress = ui_named(gtk_progress_bar_new(), _("Progress"));
	page.scores = ui_scores();
	page.scores_title = ui_label("", "title-4");

	page.shape = gtk_switch_new();
	page.excursions = gtk_switch_new();
	g_signal_connect_swapped(page.shape, "notify::active", G_CALLBACK(set_display), NULL);
	g_signal_connect_swapped(page.excursions, "notify::active", G_CALLBACK(set_display), NULL);
	page.dials = ui_picture(_("Head angles"), paint_angles, NULL);
	g_object_set(page.dials, "vexpand", false, "content-height", 110, NULL);
	page.chooser = chooser_new(app, on_chosen, NULL);

	GtkWidget *left = ui_column(18, page.chooser,
	                            ui_column(8, ui_label(_("The Patient Sees"), "heading"),
	                                      ui_field(_("The shape"), page.shape),
	                                      ui_field(_("Excursions"), page.excursions), NULL),
	                            NULL);
	GtkWidget *middle = ui_column(8, ui_styled(page.title, "title-3"), page.notice, page.views,
	                              page.progress, controls_new(app), NULL);
	GtkWidget *right =
		ui_column(8, ui_column(8, ui_label(_("Head"), "title-4"), page.dials, NULL),
	                  page.scores_title, page.scores, NULL);

	app_listen(app, CHANGED_ANGLES | CHANGED_STATUS, page.dials, ui_redraw, page.dials);
	app_listen(app, CHANGED_STATUS, middle, on_status, NULL);
	app_listen(app, CHANGED_EXAM, middle, update, NULL);
	return ui_row(0, ui_scrolled(ui_padded(left, 12), 265),
	              gtk_separator_new(GTK_ORIENTATION_VERTICAL),
	              ui_growing(ui_padded(middle, 12)),
	              gtk_separator_new(GTK_ORIENTATION_VERTICAL),
	              ui_scrolled(ui_padded(right, 12), 275), NULL);
}
