#include "clients/store/walks.h"
#include "clients/viewer/console/pages.h"
#include "clients/viewer/history/history.h"

static struct {
	struct app *app;
	GtkWidget *list, *title, *scores, *note, *stack, *content, *empty;
	struct arena arena;
	struct chart chart;
	const struct stored_exam *shown;
	/* Whose note the entry holds. */
	int64_t shown_id;
	bool stale, loading;
} page;

static void save_note(void *data)
{
	struct problem problem;

	if (!page.shown || page.loading || strcmp(page.shown->note, ui_text(page.note)) == 0)
		return;
	if (!exam_set_note(page.app->store, page.shown_id, ui_text(page.note), &problem))
		app_toast(page.app, problem.text);
}

/* A walk stays marked as new for as long as it is on show. */
static void mark_seen(void *data)
{
	struct problem unused;

	if (page.shown && page.shown->is_new && page.app->store)
		walk_mark_seen(page.app->store, page.shown->id, &unused);
}

static void show(const struct stored_exam *exam)
{
	const bool same = exam && exam->id == page.shown_id;

	if (!same && gtk_widget_get_mapped(page.stack))
		mark_seen(NULL);
	page.shown = exam;
	page.shown_id = exam ? exam->id : 0;
	if (!same)
		gtk_editable_set_text(GTK_EDITABLE(page.note), exam ? exam->note : "");
	ui_set_text(page.title,
	            exam ? arena_printf(&page.arena, "%s · %s",
	                                exam_title(&page.arena, exam->setup),
	                                time_text(&page.arena, exam->started_s, "%F %R"))
	                 : "");
	ui_set_scores(page.scores, exam ? exam->result->scores : NULL,
	              exam ? exam->result->n_scores : 0, exam ? exam->result : NULL);
	playback_show(exam);
	saving_show(exam);
}

static void on_row(GtkListBox *list, GtkListBoxRow *row, void *data)
{
	if (!row || page.loading)
		return;
	save_note(NULL);
	show(&page.chart.exams
	              .items[page.chart.exams.count - 1 - (size_t)gtk_list_box_row_get_index(row)]);
}

static GtkListBoxRow *add_row(const struct stored_exam *exam, bool starts_day)
{
	const char *details =
		arena_printf(&page.arena, "%s%s%s%s", time_text(&page.arena, exam->started_s, "%R"),
	                     exam->state == EXAM_STATE_DONE ? "" : " · ",
	                     exam->state == EXAM_STATE_DONE ? "" : state_label(exam->state),
	                     exam->setup->simulated ? _(" · simulated") : "");
	GtkListBoxRow *row =
		GTK_LIST_BOX_ROW(ui_list_add(page.list, exam_title(&page.arena, exam->setup),
	                                     details, exam->is_new ? _("New") : NULL));

	if (starts_day)
		ui_list_heading(row, exam->day);
	return row;
}

static void load(void *data)
{
	const struct app *app = page.app;
	struct exam_list *exams = &page.chart.exams;
	const struct stored_exam *kept = NULL;
	struct arena old = page.arena;
	struct problem problem;

	if (!page.stale)
		return;
	page.stale = false;
	page.loading = true;
	page.arena = (struct arena){ 0 };
	if (!app->store || !app->patient.id ||
	    !chart_load(app->store, app->patient.id, NULL, &page.arena, &page.chart, &problem))
		*exams = (struct exam_list){ 0 };
	ui_list_clear(page.list);
	for (size_t i = exams->count; i-- > 0;) {
		const struct stored_exam *exam = &exams->items[i];
		GtkListBoxRow *row =
			add_row(exam, i + 1 == exams->count || strcmp(exam->day, exam[1].day) != 0);

		if (!kept || exam->id == page.shown_id) {
			kept = exam;
			gtk_list_box_select_row(GTK_LIST_BOX(page.list), row);
		}
	}
	show(kept);
	compare_show(&page.chart);
	trends_show(&page.chart);
	gtk_stack_set_visible_child(GTK_STACK(page.stack),
	                            exams->count ? page.content : page.empty);
	page.loading = false;
	arena_clear(&old);
}

/* During an exam the records change with each trial, and nobody is looking. */
static void on_records(void *data)
{
	page.stale = true;
	if (gtk_widget_get_mapped(page.stack))
		load(NULL);
}

static void on_map(void *data)
{
	page.shown_id = page.stale ? 0 : page.shown_id;
	load(NULL);
}

static GtkWidget *exam_view_new(struct app *app, GtkWidget *busy_bar)
{
	GtkEventController *focus = gtk_event_controller_focus_new();

	page.title =
		g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
	page.scores = ui_scores();
	page.note = ui_named(g_object_new(GTK_TYPE_ENTRY, "placeholder-text",
	                                  _("Note, printed in the report"), NULL),
	                     _("Note on the exam"));
	g_signal_connect_swapped(page.note, "activate", G_CALLBACK(save_note), NULL);
	g_signal_connect_swapped(focus, "leave", G_CALLBACK(save_note), NULL);
	gtk_widget_add_controller(page.note, focus);
	return ui_row(0,
	              ui_growing(ui_padded(ui_column(8, ui_styled(page.title, "title-4"),
	                                             playback_new(app, busy_bar), page.note, NULL),
	                                   12)),
	              ui_scrolled(ui_padded(page.scores, 12), 275), NULL);
}

GtkWidget *history_page_new(struct app *app)
{
	GtkWidget *busy_bar =
		ui_named(g_object_new(GTK_TYPE_PROGRESS_BAR, "opacity", 0.0, NULL), _("Working"));
	GtkStack *views = GTK_STACK(gtk_stack_new());

	page.app = app;
	page.list = ui_list(_("Visits"));
	g_signal_connect(page.list, "row-selected", G_CALLBACK(on_row), NULL);
	gtk_stack_add_titled(views, exam_view_new(app, busy_bar), "exam", _("Exam"));
	gtk_stack_add_titled(views, compare_new(), "compare", _("Compare"));
	gtk_stack_add_titled(views, trends_new(), "trends", _("Trends"));

	GtkWidget *top = ui_row(
		6, g_object_new(GTK_TYPE_STACK_SWITCHER, "stack", views, "hexpand", false, NULL),
		ui_growing(ui_row(0, NULL)), saving_new(app, busy_bar), NULL);

	page.content =
		ui_row(0, ui_scrolled(page.list, 265), gtk_separator_new(GTK_ORIENTATION_VERTICAL),
	               ui_column(0, ui_padded(top, 8), busy_bar, views, NULL), NULL);
	page.empty =
		g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", "document-open-recent-symbolic",
	                     "title", _("No Exams Yet"), NULL);
	page.stack = gtk_stack_new();
	gtk_stack_add_child(GTK_STACK(page.stack), page.empty);
	gtk_stack_add_child(GTK_STACK(page.stack), page.content);
	g_signal_connect_swapped(page.stack, "map", G_CALLBACK(on_map), NULL);
	g_signal_connect_swapped(page.stack, "unmap", G_CALLBACK(mark_seen), NULL);
	app_listen(app, CHANGED_RECORDS, page.stack, on_records, NULL);
	return ui_needs_records(app, page.stack, true);
}
