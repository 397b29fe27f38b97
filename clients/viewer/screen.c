#include "clients/viewer/screen.h"

#include <inttypes.h>

#include "clients/viewer/ui.h"
#include "proto/common/now.h"

struct view {
	struct app *app;
	GtkWidget *picture;
	struct stage stage;
	bool is_mirror;
	int64_t began_ns, drawn_spot_ns;
};

void stage_fit(struct stage *stage, GtkWidget *widget, cairo_t *cr, struct rect area,
               const struct scene *scene)
{
	const double width = floor(fmin(area.width, area.height * scene_aspect(scene))),
		     height = floor(width / scene_aspect(scene));

	cairo_save(cr);
	cairo_translate(cr, floor(area.x + (area.width - width) / 2),
	                floor(area.y + (area.height - height) / 2));
	cairo_rectangle(cr, 0, 0, width, height);
	cairo_clip(cr);
	stage_draw(stage, cr, width, height, gtk_widget_get_scale_factor(widget), scene);
	cairo_restore(cr);
}

static void paint(void *data, struct canvas *canvas, struct rect area)
{
	struct view *view = data;
	const struct scene scene = live_scene(&view->app->live);

	if (view->is_mirror)
		stage_fit(&view->stage, view->picture, canvas->cr, area, &scene);
	else
		stage_draw(&view->stage, canvas->cr, area.width, area.height,
		           gtk_widget_get_scale_factor(view->picture), &scene);
	view->drawn_spot_ns = view->app->live.spot_ns;
}

static void before_frame(GtkWidget *picture)
{
	struct view *view = g_object_get_data(G_OBJECT(picture), "view");

	view->began_ns = now_ns();
	view->drawn_spot_ns = 0;
	app_drain(view->app);
}

static void after_frame(GtkWidget *picture)
{
	const struct view *view = g_object_get_data(G_OBJECT(picture), "view");
	const Pb__Exam *exam = view->app->live.exam;

	if (view->drawn_spot_ns && !view->is_mirror)
		g_debug("frame at %.1f s took %" PRId64 " us, spot %" PRId64 " us old",
		        exam ? exam->time_s : 0, (now_ns() - view->began_ns) / NS_PER_US,
		        (now_ns() - view->drawn_spot_ns) / NS_PER_US);
}

static void on_realize(GtkWidget *picture)
{
	GdkFrameClock *clock = gtk_widget_get_frame_clock(picture);

	g_signal_connect_object(clock, "before-paint", G_CALLBACK(before_frame), picture,
	                        G_CONNECT_SWAPPED);
	g_signal_connect_object(clock, "after-paint", G_CALLBACK(after_frame), picture,
	                        G_CONNECT_SWAPPED);
}

static void free_view(void *data)
{
	stage_release(&((struct view *)data)->stage);
	g_free(data);
}

static GtkWidget *view_new(struct app *app, bool is_mirror)
{
	struct view *view = g_new(struct view, 1);

	*view = (struct view){ app, ui_picture(_("Patient's screen"), paint, view),
		               .is_mirror = is_mirror };
	g_object_set_data_full(G_OBJECT(view->picture), "view", view, free_view);
	g_signal_connect(view->picture, "realize", G_CALLBACK(on_realize), NULL);
	app_listen(app, CHANGED_SPOT | CHANGED_EXAM | CHANGED_STATUS, view->picture, ui_redraw,
	           view->picture);
	return view->picture;
}

GtkWidget *mirror_new(struct app *app)
{
	return view_new(app, true);
}

static gboolean on_key(GtkWindow *window, guint key)
{
	if (key == GDK_KEY_F11 || (key == GDK_KEY_Escape && gtk_window_is_fullscreen(window)))
		g_object_set(window, "fullscreened", !gtk_window_is_fullscreen(window), NULL);
	return key == GDK_KEY_F11;
}

GtkWindow *patient_window_open(struct app *app, int monitor)
{
	GtkWindow *window = g_object_new(
		GTK_TYPE_WINDOW, "application", app->gtk, "title", _("Patient's Screen"),
		"default-width", 800, "default-height", 480, "child", view_new(app, false), NULL);
	GListModel *monitors = gdk_display_get_monitors(gdk_display_get_default());
	const guint count = g_list_model_get_n_items(monitors);
	g_autoptr(GdkMonitor) chosen =
		monitor < 0 ? NULL
			    : g_list_model_get_item(monitors, (monitor > 0 && (guint)monitor < count
	                                                               ? (guint)monitor
	                                                               : count) -
	                                                              1);
	GtkEventController *keys = gtk_event_controller_key_new();

	g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), window);
	gtk_widget_add_controller(GTK_WIDGET(window), keys);
	gtk_widget_set_cursor_from_name(gtk_window_get_child(window), "none");
	if (chosen)
		gtk_window_fullscreen_on_monitor(window, chosen);
	gtk_window_present(window);
	return window;
}
