/* Two visits side by side, exam against exam. */
#include "clients/draw/exam.h"
#include "clients/viewer/history/history.h"

#define PICTURE_EM 20.0

static struct {
	GtkWidget *days[2], *rows;
	const struct chart *chart;
	struct arena arena;
	const char **day_names;
	bool updating;
} view;

static const struct score_table *main_table(struct arena *arena, const struct stored_exam *exam)
{
	struct score_table *tables;

	return exam && score_tables(arena, exam->result->scores, exam->result->n_scores, &tables)
	               ? tables
	               : NULL;
}

static void paint(void *data, struct canvas *canvas, struct rect area)
{
	const struct stored_exam *exam = data;
	const struct score_table *table = main_table(&canvas->arena, exam);

	if (!table) {
		canvas_text(canvas, rect_at(area, 0.5, 0.3), _("Not measured that day"),
		            (struct text_style){ 1, &canvas->palette->muted, .across = 0.5 });
		return;
	}
	canvas->em *= 0.92;
	draw_exam(canvas, (struct rect){ area.x, area.y, area.width, PICTURE_EM * canvas->em },
	          exam->setup, exam->result);
	draw_table(canvas, rect_inset(area, 0, (PICTURE_EM + 0.5) * canvas->em, 0, 0), table);
}

/* The last of that title in a visit. */
static const struct stored_exam *find(const struct exam_list *visit, const char *title)
{
	for (size_t i = visit->count; i-- > 0;)
		if (strcmp(exam_title(&view.arena, visit->items[i].setup), title) == 0)
			return &visit->items[i];
	return NULL;
}

static void add_pair(const struct exam_list visits[2], const char *title)
{
	GtkWidget *pair = g_object_new(GTK_TYPE_BOX, "spacing", 30, "homogeneous", true, NULL);

	for (int side = 0; side < 2; side++) {
		const struct stored_exam *exam = find(&visits[side], title);
		const struct score_table *table = main_table(&view.arena, exam);
		GtkWidget *picture = ui_picture(title, paint, (void *)exam);

		g_object_set(picture, "vexpand", false, "content-height",
		             (int)(13 * (PICTURE_EM + 2.5 +
		                         1.42 * (double)(table ? table->row_count : 0))),
		             NULL);
		gtk_box_append(GTK_BOX(pair), picture);
	}
	gtk_box_append(GTK_BOX(view.rows), ui_column(6, ui_label(title, "title-4"), pair, NULL));
}

static void rebuild(void *data)
{
	struct exam_list visits[2];

	if (view.updating)
		return;
	for (GtkWidget *child; (child = gtk_widget_get_first_child(view.rows));)
		gtk_box_remove(GTK_BOX(view.rows), child);
	for (int side = 0; side < 2; side++)
		visits[side] = exams_of_visit(&view.chart->exams,
		                              view.day_names[ui_chosen(view.days[side])]);
	/* First what both visits have, then what only the later has, then the rest. */
	for (int pass = 0; pass < 3; pass++)
		for (size_t i = 0, side = pass < 2; i < visits[side].count; i++) {
			const char *title = exam_title(&view.arena, visits[side].items[i].setup);

			if (find(&visits[side], title) == &visits[side].items[i] &&
			    (find(&visits[!side], title) != NULL) == (pass == 0))
				add_pair(visits, title);
		}
}

void compare_show(const struct chart *chart)
{
	const struct exam_list *exams = &chart->exams;
	size_t count = 0;

	arena_clear(&view.arena);
	view.chart = chart;
	view.day_names = arena_array(&view.arena, exams->count + 1, sizeof(char *));
	for (size_t i = exams->count; i-- > 0;)
		if (count == 0 || strcmp(view.day_names[count - 1], exams->items[i].day) != 0)
			view.day_names[count++] = exams->items[i].day;
	view.updating = true;
	ui_set_choices(view.days[0], view.day_names);
	ui_set_choices(view.days[1], view.day_names);
	if (count > 1 && ui_chosen(view.days[0]) == ui_chosen(view.days[1])) {
		gtk_drop_down_set_selected(GTK_DROP_DOWN(view.days[0]), 1);
		gtk_drop_down_set_selected(GTK_DROP_DOWN(view.days[1]), 0);
	}
	view.updating = false;
	rebuild(NULL);
}

GtkWidget *compare_new(void)
{
	GtkWidget *days = g_object_new(GTK_TYPE_BOX, "spacing", 30, "homogeneous", true, NULL);

	for (int side = 0; side < 2; side++) {
		view.days[side] =
			ui_named(ui_choice(NULL), side ? _("Later visit") : _("Earlier visit"));
		g_signal_connect_swapped(view.days[side], "notify::selected", G_CALLBACK(rebuild),
		                         NULL);
		gtk_box_append(GTK_BOX(days), view.days[side]);
	}
	view.rows = ui_column(12, NULL);
	return ui_column(0, ui_padded(days, 12), ui_scrolled(ui_padded(view.rows, 12), 0), NULL);
}
