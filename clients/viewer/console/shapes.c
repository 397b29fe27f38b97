/* The shape editor. */
#include "clients/files/shapes.h"

#include "clients/viewer/console/pages.h"
#include "clients/viewer/console/sketch.h"
#include "daemon/core/motion/smooth.h"

#define GRAB_PIXELS 12.0
#define STROKE_PIXELS 26.0
#define NUDGE_MM 10.0

static struct {
	struct app *app;
	GtkWidget *picture, *open, *name, *width, *closed;
	struct sketch sketch;
	/* -1 for none. */
	int selected;
	bool drawing, moved, updating;
	struct point grabbed;
	struct screen_view view;
	struct box box_mm;
	struct arena arena;
	struct document_list saved;
} page = { .selected = -1, .sketch.now.width_mm = 50 };

static void update(void)
{
	struct app *app = page.app;

	page.selected = MIN(page.selected, (int)page.sketch.now.count - 1);
	page.updating = true;
	gtk_spin_button_set_value(GTK_SPIN_BUTTON(page.width), page.sketch.now.width_mm);
	gtk_switch_set_active(GTK_SWITCH(page.closed), page.sketch.now.closed);
	page.updating = false;
	app_enable(app, "undo-shape", page.sketch.past.length > 0);
	app_enable(app, "redo-shape", page.sketch.undone.length > 0);
	app_enable(app, "toggle-marker", page.selected >= 0);
	app_enable(app, "remove-point", page.selected >= 0);
	app_enable(app, "save-shape", app->store && page.sketch.now.count > 1);
	app_enable(app, "assign-shape", app->store && app->patient.id && page.sketch.now.count > 1);
	gtk_widget_queue_draw(page.picture);
}

static void paint(void *data, struct canvas *canvas, struct rect area)
{
	const struct palette *palette = canvas->palette;
	const Pb__Shape *shape = sketch_shape(&page.sketch, &canvas->arena);

	page.box_mm = scene_box(&(struct scene){
		.screen = page.app->live.status ? page.app->live.status->screen : NULL });
	page.view = view_of_box(rect_inset(area, 2, 2, 2, 2), page.box_mm);

	const struct point low = view_at(&page.view, page.box_mm.low),
			   high = view_at(&page.view, page.box_mm.high),
			   middle = point_mix(low, high, 0.5);

	cairo_rectangle(canvas->cr, low.x, low.y, high.x - low.x, high.y - low.y);
	canvas_colour(canvas, palette->paper, 1);
	cairo_fill_preserve(canvas->cr);
	canvas_stroke(canvas, palette->rule, 0.1);
	canvas_line(canvas, (struct point){ low.x, middle.y }, (struct point){ high.x, middle.y },
	            palette->rule, 0.05);
	canvas_line(canvas, (struct point){ middle.x, low.y }, (struct point){ middle.x, high.y },
	            palette->rule, 0.05);
	canvas_text(canvas, (struct point){ low.x + 6, low.y - 4 },
	            arena_printf(&canvas->arena, _("The screen: %.0f by %.0f mm"),
	                         2 * page.box_mm.high.x, 2 * page.box_mm.high.y),
	            (struct text_style){ 0.85, &palette->muted, .down = 1 });
	draw_corridor(canvas, &page.view, shape);
	for (size_t i = 0; i < shape->n_x_mm; i++)
		canvas_dot(canvas, view_at(&page.view, shape_point(shape, i)), 0.3 * canvas->em,
		           palette->accent);
	draw_markers(canvas, &page.view, shape, 0);
	if (shape->n_x_mm > 0)
		canvas_text(canvas,
		            point_add_scaled(view_at(&page.view, shape_point(shape, 0)),
		                             (struct point){ 0, 1 }, canvas->em),
		            _("start"), (struct text_style){ 0.85, .across = 0.5 });
	if (page.selected >= 0) {
		canvas_circle(canvas,
		              view_at(&page.view, shape_point(shape, (size_t)page.selected)),
		              0.85 * canvas->em);
		canvas_stroke(canvas, palette->warning, 0.15);
	}
}

static struct point on_screen(struct point place_mm)
{
	return (struct point){ round(clamp(place_mm.x, page.box_mm.low.x, page.box_mm.high.x)),
		               round(clamp(place_mm.y, page.box_mm.low.y, page.box_mm.high.y)) };
}

static struct point place_of(struct point pixel)
{
	const struct point offset = point_sub(pixel, view_at(&page.view, (struct point){ 0, 0 }));

	return on_screen((struct point){ offset.x / view_scale(&page.view),
	                                 -offset.y / view_scale(&page.view) });
}

static void add_point(struct point place_mm)
{
	const size_t index = page.selected >= 0 ? (size_t)page.selected + 1 : page.sketch.now.count;

	sketch_insert(&page.sketch, index, place_mm);
	page.selected = (int)index;
}

static void on_press(GtkGestureDrag *drag, double x, double y, void *data)
{
	const int hit = sketch_point_near(&page.sketch, place_of((struct point){ x, y }),
	                                  GRAB_PIXELS / view_scale(&page.view));

	gtk_widget_grab_focus(page.picture);
	page.grabbed = (struct point){ x, y };
	page.drawing = hit < 0;
	page.moved = false;
	if (page.drawing) {
		sketch_remember(&page.sketch);
		add_point(place_of(page.grabbed));
	} else {
		page.selected = hit;
	}
	update();
}

static void on_drag(GtkGestureDrag *drag, double x, double y, void *data)
{
	const struct point place_mm =
		place_of((struct point){ page.grabbed.x + x, page.grabbed.y + y });

	if (page.selected < 0)
		return;

	struct point *selected_mm = &page.sketch.now.points[page.selected].place_mm;

	if (page.drawing &&
	    point_distance(place_mm, *selected_mm) * view_scale(&page.view) > STROKE_PIXELS) {
		add_point(place_mm);
	} else if (!page.drawing && (page.moved || hypot(x, y) > 3)) {
		if (!page.moved)
			sketch_remember(&page.sketch);
		page.moved = true;
		*selected_mm = place_mm;
	}
	update();
}

static void toggle_marker(void *data)
{
	sketch_remember(&page.sketch);
	page.sketch.now.points[page.selected].is_marker ^= true;
	update();
}

static void remove_point(void *data)
{
	sketch_remember(&page.sketch);
	sketch_remove(&page.sketch, (size_t)page.selected);
	update();
}

static gboolean on_key(GtkEventControllerKey *keys, guint key)
{
	const struct point step = { (key == GDK_KEY_Right) - (key == GDK_KEY_Left),
		                    (key == GDK_KEY_Up) - (key == GDK_KEY_Down) };

	if (page.selected < 0 || point_norm(step) == 0)
		return false;

	struct point *place_mm = &page.sketch.now.points[page.selected].place_mm;

	sketch_remember(&page.sketch);
	*place_mm = on_screen(point_add_scaled(*place_mm, step, NUDGE_MM));
	update();
	return true;
}

static void undo(void *data)
{
	sketch_undo(&page.sketch);
	update();
}

static void redo(void *data)
{
	sketch_redo(&page.sketch);
	update();
}

static void clear(void *data)
{
	sketch_remember(&page.sketch);
	page.sketch.now.count = 0;
	update();
}

static void on_setting(void *data)
{
	if (page.updating)
		return;
	sketch_remember(&page.sketch);
	page.sketch.now.width_mm = gtk_spin_button_get_value(GTK_SPIN_BUTTON(page.width));
	page.sketch.now.closed = gtk_switch_get_active(GTK_SWITCH(page.closed));
	update();
}

static void open_shape(void *data)
{
	const guint place = ui_chosen(page.open);
	struct arena arena = { 0 };
	struct problem problem;

	if (page.updating || place == 0)
		return;

	const bool is_saved = place <= page.saved.count;
	const Pb__Shape *shape =
		is_saved ? shape_from_text(&arena, page.saved.items[place - 1].json, &problem)
			 : shape_new(&arena, shape_names[place - 1 - page.saved.count]);

	if (shape) {
		sketch_remember(&page.sketch);
		sketch_load(&page.sketch, shape);
		gtk_editable_set_text(GTK_EDITABLE(page.name), is_saved ? shape->name : "");
	}
	page.selected = -1;
	arena_clear(&arena);
	update();
}

static void save(void *for_patient)
{
	struct app *app = page.app;
	struct arena arena = { 0 };
	struct problem problem;

	ui_value(page.width);

	Pb__Shape *shape = sketch_shape(&page.sketch, &arena);

	shape->name = arena_text(&arena, ui_text(page.name));
	if (app_wrote(app,
	              shape_save(app->store, shape, for_patient ? app->patient.id : 0, &problem),
	              &problem))
		app_toast(app, for_patient
		                       ? _("Assigned. It is now this patient's shape under Examine")
		                       : _("Saved for all patients"));
	arena_clear(&arena);
}

static void list_shapes(void *data)
{
	const struct app *app = page.app;
	struct problem problem;

	arena_clear(&page.arena);
	if (!app->store || !documents_find(app->store, DOCUMENT_SHAPE, app->patient.id, &page.arena,
	                                   &page.saved, &problem))
		page.saved.count = 0;

	const size_t count = 1 + page.saved.count + g_strv_length((char **)shape_names);
	const char **labels = arena_array(&page.arena, count + 1, sizeof(char *));

	for (size_t i = 0; i < count; i++)
		labels[i] = i == 0 ? _("Start from…")
		            : i <= page.saved.count
		                    ? page.saved.items[i - 1].name
		                    : name_label(shape_names[i - 1 - page.saved.count]);
	page.updating = true;
	ui_set_choices(page.open, labels);
	update();
}

static GtkWidget *picture_new(void)
{
	static const char *const shortcuts[][2] = { { "<Control>z", "app.undo-shape" },
		                                    { "<Control><Shift>z", "app.redo-shape" },
		                                    { "m", "app.toggle-marker" },
		                                    { "Delete", "app.remove-point" } };
	GtkEventController *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new()),
			   *keys = gtk_event_controller_key_new(),
			   *accelerators = gtk_shortcut_controller_new();

	page.picture = ui_picture(_("Shape editor"), paint, NULL);
	for (size_t i = 0; i < G_N_ELEMENTS(shortcuts); i++)
		gtk_shortcut_controller_add_shortcut(
			GTK_SHORTCUT_CONTROLLER(accelerators),
			gtk_shortcut_new(gtk_shortcut_trigger_parse_string(shortcuts[i][0]),
		                         gtk_named_action_new(shortcuts[i][1])));
	g_signal_connect(drag, "drag-begin", G_CALLBACK(on_press), NULL);
	g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), NULL);
	g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), NULL);
	gtk_widget_set_focusable(page.picture, true);
	gtk_widget_add_controller(page.picture, drag);
	gtk_widget_add_controller(page.picture, keys);
	gtk_widget_add_controller(page.picture, accelerators);
	return page.picture;
}

GtkWidget *shapes_page_new(struct app *app)
{
	page.app = app;
	page.open = ui_named(ui_choice(NULL), _("Start from"));
	page.name = ui_named(
		g_object_new(GTK_TYPE_ENTRY, "placeholder-text", _("Name of the shape"), NULL),
		_("Name of the shape"));
	page.width = ui_number(5, 500, 5, page.sketch.now.width_mm);
	page.closed = gtk_switch_new();
	g_signal_connect_swapped(page.open, "notify::selected", G_CALLBACK(open_shape), NULL);
	g_signal_connect_swapped(page.width, "value-changed", G_CALLBACK(on_setting), NULL);
	g_signal_connect_swapped(page.closed, "notify::active", G_CALLBACK(on_setting), NULL);
	app_add_action(app, "undo-shape", NULL, undo, NULL);
	app_add_action(app, "redo-shape", NULL, redo, NULL);
	app_add_action(app, "clear-shape", NULL, clear, NULL);
	app_add_action(app, "toggle-marker", NULL, toggle_marker, NULL);
	app_add_action(app, "remove-point", NULL, remove_point, NULL);
	app_add_action(app, "save-shape", NULL, save, NULL);
	app_add_action(app, "assign-shape", NULL, save, app);

	GtkWidget *side = ui_column(
		10, page.open,
		ui_label(_("Click to add a point after the circled one, or drag to draw. Drag a "
	                   "point to move it."),
	                 "dim-label"),
		ui_field(_("Width, mm"), page.width), ui_field(_("Closed loop"), page.closed),
		gtk_separator_new(GTK_ORIENTATION_HORIZONTAL), page.name,
		ui_styled(ui_button(_("Assign to This Patient"), "app.assign-shape"),
	                  "suggested-action"),
		ui_button(_("Save for All Patients"), "app.save-shape"), NULL);
	GtkWidget *tools = ui_row(
		6, ui_button(_("Undo"), "app.undo-shape"), ui_button(_("Redo"), "app.redo-shape"),
		ui_button(_("Marker (M)"), "app.toggle-marker"),
		ui_button(_("Delete Point"), "app.remove-point"), ui_growing(ui_row(0, NULL)),
		ui_button(_("Clear"), "app.clear-shape"), NULL);
	GtkWidget *content = ui_row(0, ui_scrolled(ui_padded(side, 12), 265),
	                            gtk_separator_new(GTK_ORIENTATION_VERTICAL),
	                            ui_padded(ui_column(8, picture_new(), tools, NULL), 12), NULL);

	app_listen(app, CHANGED_RECORDS, content, list_shapes, NULL);
	return content;
}
