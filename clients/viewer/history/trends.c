#include "clients/draw/exam.h"
#include "clients/viewer/history/history.h"

static struct {
	GtkWidget *flow, *notice;
	struct arena arena;
} view;

static void paint(void *trend, struct canvas *canvas, struct rect area)
{
	draw_trend(canvas, area, trend);
}

void trends_show(const struct chart *chart)
{
	struct references references = { 0 };
	struct problem problem;

	for (GtkWidget *child; (child = gtk_widget_get_first_child(view.flow));)
		gtk_flow_box_remove(GTK_FLOW_BOX(view.flow), child);
	arena_clear(&view.arena);

	const bool ok = references_read(NULL, &view.arena, &references, &problem);
	const struct trend_list trends =
		trends_of(chart, ok ? &references : &(struct references){ 0 }, &view.arena);

	ui_set_text(view.notice,
	            !ok ? problem.text
	            : trends.count == 0
	                    ? _("No assessment has been finished yet.")
	                    : _("Changes are from the first exam to the last. The progress report "
	                        "names the source of each measurement error."));
	for (size_t i = 0; i < trends.count; i++) {
		const struct trend *trend = &trends.items[i];
		GtkWidget *picture = ui_picture(
			arena_printf(&view.arena, "%s: %s", score_title(&view.arena, trend->score),
		                     score_text(&view.arena, trend->score->name,
		                                trend->points[trend->count - 1].value, false)),
			paint, (void *)trend);

		g_object_set(picture, "vexpand", false, "content-width", 290, "content-height", 170,
		             NULL);
		gtk_flow_box_append(GTK_FLOW_BOX(view.flow), picture);
	}
}

GtkWidget *trends_new(void)
{
	view.flow = g_object_new(GTK_TYPE_FLOW_BOX, "selection-mode", GTK_SELECTION_NONE,
	                         "homogeneous", true, "row-spacing", 12, "column-spacing", 12,
	                         "valign", GTK_ALIGN_START, NULL);
	view.notice = ui_label("", "dim-label");
	return ui_scrolled(ui_padded(ui_column(12, view.notice, view.flow, NULL), 12), 0);
}
