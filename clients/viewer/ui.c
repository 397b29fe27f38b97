#include "clients/viewer/ui.h"

#define PICTURE_EM 14.0

static GtkWidget *box_of(GtkOrientation orientation, int spacing, va_list children)
{
	GtkWidget *box = gtk_box_new(orientation, spacing);

	for (GtkWidget *child; (child = va_arg(children, GtkWidget *));)
		gtk_box_append(GTK_BOX(box), child);
	return box;
}

GtkWidget *ui_column(int spacing, ...)
{
	va_list children;

	va_start(children, spacing);
	GtkWidget *box = box_of(GTK_ORIENTATION_VERTICAL, spacing, children);
	va_end(children);
	return box;
}

GtkWidget *ui_row(int spacing, ...)
{
	va_list children;

	va_start(children, spacing);
	GtkWidget *box = box_of(GTK_ORIENTATION_HORIZONTAL, spacing, children);
	va_end(children);
	return box;
}

GtkWidget *ui_padded(GtkWidget *widget, int margin)
{
	g_object_set(widget, "margin-start", margin, "margin-end", margin, "margin-top", margin,
	             "margin-bottom", margin, NULL);
	return widget;
}

GtkWidget *ui_styled(GtkWidget *widget, const char *style)
{
	gtk_widget_add_css_class(widget, style);
	return widget;
}

GtkWidget *ui_growing(GtkWidget *widget)
{
	gtk_widget_set_hexpand(widget, true);
	return widget;
}

GtkWidget *ui_named(GtkWidget *widget, const char *name)
{
	gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name,
	                               -1);
	return widget;
}

GtkWidget *ui_label(const char *text, const char *style)
{
	GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", true,
	                                "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);

	return style ? ui_styled(label, style) : label;
}

void ui_set_text(GtkWidget *label, const char *text)
{
	if (strcmp(gtk_label_get_text(GTK_LABEL(label)), text) != 0)
		gtk_label_set_text(GTK_LABEL(label), text);
}

GtkWidget *ui_button(const char *text, const char *action)
{
	GtkWidget *button = gtk_button_new_with_label(text);

	gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
	gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
	return ui_named(button, text);
}

GtkWidget *ui_field(const char *name, GtkWidget *control)
{
	GtkWidget *label = ui_label(name, NULL);

	gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
	if (GTK_IS_ENTRY(control))
		gtk_widget_set_size_request(label, 110, -1);
	ui_growing(GTK_IS_ENTRY(control) ? control : label);
	return ui_row(8, label, ui_named(control, name), NULL);
}

GtkWidget *ui_number(double low, double high, double step, double value)
{
	GtkWidget *number = gtk_spin_button_new_with_range(low, high, step);

	gtk_spin_button_set_value(GTK_SPIN_BUTTON(number), value);
	gtk_editable_set_width_chars(GTK_EDITABLE(number), 5);
	return number;
}

double ui_value(GtkWidget *number)
{
	/* A shortcut does not take the focus away, which is when typed digits would count. */
	if (gtk_widget_get_state_flags(number) & GTK_STATE_FLAG_FOCUS_WITHIN)
		gtk_spin_button_update(GTK_SPIN_BUTTON(number));
	return gtk_spin_button_get_value(GTK_SPIN_BUTTON(number));
}

const char *ui_text(GtkWidget *entry)
{
	return gtk_editable_get_text(GTK_EDITABLE(entry));
}

static void make_item(GtkListItemFactory *factory, GtkListItem *item, void *width)
{
	gtk_list_item_set_child(item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
	                                           PANGO_ELLIPSIZE_END, "max-width-chars",
	                                           GPOINTER_TO_INT(width), NULL));
}

static void show_item(GtkListItemFactory *factory, GtkListItem *item, void *unused)
{
	gtk_label_set_text(GTK_LABEL(gtk_list_item_get_child(item)),
	                   gtk_string_object_get_string(gtk_list_item_get_item(item)));
}

/* A long name must not widen the window. */
static GtkListItemFactory *items_within(int chars)
{
	GtkListItemFactory *factory = gtk_signal_list_item_factory_new();

	g_signal_connect(factory, "setup", G_CALLBACK(make_item), GINT_TO_POINTER(chars));
	g_signal_connect(factory, "bind", G_CALLBACK(show_item), NULL);
	return factory;
}

GtkWidget *ui_choice(const char *const *texts)
{
	GtkWidget *choice = gtk_drop_down_new(G_LIST_MODEL(gtk_string_list_new(texts)), NULL);
	g_autoptr(GtkListItemFactory) closed = items_within(20);
	g_autoptr(GtkListItemFactory) open = items_within(50);

	g_object_set(choice, "factory", closed, "list-factory", open, NULL);
	return choice;
}

void ui_set_choices(GtkWidget *choice, const char *const *texts)
{
	GtkStringList *list = GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(choice)));
	const guint before = g_list_model_get_n_items(G_LIST_MODEL(list));
	g_autofree char *chosen = g_strdup(gtk_string_list_get_string(list, ui_chosen(choice)));
	guint count = 0, place = 0;
	bool same = true;

	for (; texts[count]; count++) {
		same &= g_strcmp0(texts[count], gtk_string_list_get_string(list, count)) == 0;
		place = place == 0 && g_strcmp0(texts[count], chosen) == 0 ? count : place;
	}
	if (same && count == before)
		return;
	gtk_string_list_splice(list, 0, before, texts);
	gtk_drop_down_set_selected(GTK_DROP_DOWN(choice), place);
}

guint ui_chosen(GtkWidget *choice)
{
	const guint place = gtk_drop_down_get_selected(GTK_DROP_DOWN(choice));

	return place == GTK_INVALID_LIST_POSITION ? 0 : place;
}

GtkWidget *ui_scrolled(GtkWidget *child, int width)
{
	return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", child, "hscrollbar-policy",
	                    GTK_POLICY_NEVER, "width-request", width ? width : -1, "hexpand",
	                    width == 0, "vexpand", true, NULL);
}

static void head_row(GtkListBoxRow *row, GtkListBoxRow *before, void *data)
{
	const char *heading = g_object_get_data(G_OBJECT(row), "heading");

	if (heading && !gtk_list_box_row_get_header(row))
		gtk_list_box_row_set_header(row, ui_padded(ui_label(heading, "heading"), 8));
}

GtkWidget *ui_list(const char *name)
{
	GtkWidget *list = gtk_list_box_new();

	gtk_list_box_set_header_func(GTK_LIST_BOX(list), head_row, NULL, NULL);
	return ui_named(ui_styled(list, "navigation-sidebar"), name);
}

void ui_list_heading(GtkListBoxRow *row, const char *heading)
{
	g_object_set_data_full(G_OBJECT(row), "heading", g_strdup(heading), g_free);
	gtk_list_box_row_changed(row);
}

GtkWidget *ui_list_add(GtkWidget *list, const char *title, const char *subtitle, const char *badge)
{
	GtkWidget *texts = ui_column(
		0, ui_label(title, NULL),
		*subtitle ? ui_styled(ui_label(subtitle, "caption"), "dim-label") : NULL, NULL);
	GtkWidget *content = ui_row(
		6, ui_growing(texts),
		badge ? ui_styled(ui_styled(gtk_label_new(badge), "accent"), "heading") : NULL,
		NULL);
	GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", ui_padded(content, 4), NULL);

	gtk_widget_set_valign(texts, GTK_ALIGN_CENTER);
	gtk_list_box_append(GTK_LIST_BOX(list), ui_named(row, title));
	return row;
}

void ui_list_clear(GtkWidget *list)
{
	for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(GTK_LIST_BOX(list), 0));)
		gtk_list_box_remove(GTK_LIST_BOX(list), GTK_WIDGET(row));
}

struct painting {
	painter *paint;
	void *data;
};

static void on_draw(GtkDrawingArea *widget, cairo_t *cr, int width, int height, void *data)
{
	const struct painting *painting = data;
	struct canvas canvas = { cr,
		                 adw_style_manager_get_dark(adw_style_manager_get_default())
		                         ? &dark_palette
		                         : &light_palette,
		                 PICTURE_EM };

	painting->paint(painting->data, &canvas, (struct rect){ 0, 0, width, height });
	canvas_release(&canvas);
}

GtkWidget *ui_picture(const char *name, painter *paint, void *data)
{
	GtkWidget *picture =
		g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG,
	                     "hexpand", true, "vexpand", true, NULL);

	gtk_drawing_area_set_draw_func(
		GTK_DRAWING_AREA(picture), on_draw,
		g_memdup2(&(struct painting){ paint, data }, sizeof(struct painting)), g_free);
	g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
	                        G_CALLBACK(gtk_widget_queue_draw), picture, G_CONNECT_SWAPPED);
	return ui_named(picture, name);
}

void ui_redraw(void *widget)
{
	gtk_widget_queue_draw(widget);
}

GtkWidget *ui_scores(void)
{
	return g_object_new(GTK_TYPE_GRID, "row-spacing", 3, "column-spacing", 8, NULL);
}

/* Labels are kept and reused, since live scores change ten times a second. */
static void set_score_row(GtkGrid *grid, int row, const char *name, const char *value,
                          const char *style)
{
	if (!gtk_grid_get_child_at(grid, 0, row)) {
		gtk_grid_attach(grid, ui_growing(ui_label("", NULL)), 0, row, 1, 1);
		gtk_grid_attach(
			grid,
			ui_styled(g_object_new(GTK_TYPE_LABEL, "xalign", 1.0, NULL), "numeric"), 1,
			row, 1, 1);
	}

	GtkWidget *label = gtk_grid_get_child_at(grid, 0, row);

	if (!gtk_widget_has_css_class(label, style))
		gtk_widget_set_css_classes(label, (const char *[]){ style, NULL });
	ui_set_text(label, name);
	ui_set_text(gtk_grid_get_child_at(grid, 1, row), value);
}

void ui_set_scores(GtkWidget *widget, Pb__Score *const *scores, size_t count,
                   const Pb__ExamResult *result)
{
	GtkGrid *grid = GTK_GRID(widget);
	struct arena arena = { 0 };
	const char *part = "";
	int row = 0;

	for (size_t i = 0; result && i < result->n_flags; i++)
		set_score_row(
			grid, row++,
			arena_printf(&arena, _("Read with care: %s"), flag_label(result->flags[i])),
			"", "warning");
	for (size_t i = 0; i < count; i++) {
		if (score_is_detail(scores[i]))
			continue;
		if (strcmp(part, scores[i]->part) != 0)
			set_score_row(grid, row++, name_label(scores[i]->part), "", "heading");
		part = scores[i]->part;
		set_score_row(grid, row++, score_label(&arena, scores[i]->name),
		              score_text(&arena, scores[i]->name, scores[i]->value, false), "body");
	}
	while (gtk_grid_get_child_at(grid, 0, row))
		gtk_grid_remove_row(grid, row);
	arena_clear(&arena);
}
