/* The back as it is swept: in 3D, from the side and from behind, over the patient's last exam. */
#include "clients/draw/spine.h"
#include "clients/viewer/console/pages.h"
#include "daemon/core/exam/exam.h"
#include "daemon/core/motion/smooth.h"

#define ROOM_MM 620.0
#define DEG_PER_PIXEL 0.5
#define KEY_STEP_DEG 10.0

static struct {
	struct app *app;
	GtkWidget *solid, *planes;
	struct spine_camera camera, grabbed;
	struct arena arena;
	struct exam_list exams;
} views = { .camera = { 50, 15, 1, .with_floor = true } };

static const Pb__ExamSetup *spine_setup(void)
{
	const struct live *live = &views.app->live;

	return live->setup && live->result && live->setup->plan->kind == EXAM_KIND_SPINE
	               ? live->setup
	               : NULL;
}

static const struct stored_exam *earlier_exam(void)
{
	const Pb__ExamSetup *setup = spine_setup();

	for (size_t i = views.exams.count; i-- > 0;) {
		const struct stored_exam *exam = &views.exams.items[i];

		if (exam->setup->plan->kind == EXAM_KIND_SPINE && exam->result->n_trials > 0 &&
		    (!setup || exam->setup->start_wall_time_ns != setup->start_wall_time_ns))
			return exam;
	}
	return NULL;
}

/* Sweeps between the trials of an exam are no part of it. */
static bool is_rolling(void)
{
	const struct live *live = &views.app->live;

	return live->sweep.count > 1 &&
	       (spine_setup() ? live->sweeping && live->exam->measuring : true);
}

static size_t gather(struct canvas *canvas, struct spine_curve curves[EXAM_TRIALS_MAX])
{
	const struct live *live = &views.app->live;
	const Pb__ExamSetup *setup = spine_setup();
	const struct stored_exam *earlier = earlier_exam();
	size_t count = 0;

	if (is_rolling())
		curves[count++] = (struct spine_curve){
			trail_message(&canvas->arena, &live->sweep, &(struct sweep){ 0 }),
			setup ? (live->exam->trial - 1) / setup->plan->repeats : 0
		};
	if (setup)
		count = spine_curves_add(curves, count, EXAM_TRIALS_MAX, setup->plan, live->result,
		                         false);
	return earlier ? spine_curves_add(curves, count, EXAM_TRIALS_MAX, earlier->setup->plan,
	                                  earlier->result, true)
	               : count;
}

static void paint_solid(void *data, struct canvas *canvas, struct rect area)
{
	struct spine_curve curves[EXAM_TRIALS_MAX];
	const size_t count = gather(canvas, curves);

	views.camera.room_mm = is_rolling() || count == 0 ? ROOM_MM : 0;
	draw_curves(canvas, rect_inset(area, 0, 0, 0, 1.4 * canvas->em), curves, count,
	            views.camera);
	canvas_text(canvas, rect_at(area, 0.5, 1), _("Drag to turn, scroll to zoom"),
	            (struct text_style){ 0.85, &canvas->palette->muted, .across = 0.5, .down = 1 });
}

static void paint_planes(void *data, struct canvas *canvas, struct rect area)
{
	struct spine_curve curves[EXAM_TRIALS_MAX];
	const size_t count = gather(canvas, curves);
	const struct stored_exam *earlier = earlier_exam();
	const double top = spine_setup() ? draw_postures(canvas, area, spine_setup()->plan) : 0;

	draw_planes(canvas, rect_inset(area, 0, top, 0, 1.4 * canvas->em), curves, count,
	            is_rolling() || count == 0 ? ROOM_MM : 0);
	if (earlier)
		canvas_text(canvas, rect_at(area, 0.5, 1),
		            arena_printf(&canvas->arena, _("Thin lines: %s"),
		                         time_text(&canvas->arena, earlier->started_s, "%F %R")),
		            (struct text_style){ 0.85, &canvas->palette->muted, .across = 0.5,
		                                 .down = 1 });
}

static void redraw(void *data)
{
	views.camera.pitch_deg = clamp(views.camera.pitch_deg, -89, 89);
	views.camera.zoom = clamp(views.camera.zoom, 0.5, 8);
	gtk_widget_queue_draw(views.solid);
	gtk_widget_queue_draw(views.planes);
}

static void load_earlier(void *data)
{
	const struct app *app = views.app;
	struct problem problem;

	arena_clear(&views.arena);
	if (!app->store || !app->patient.id ||
	    !exams_find(app->store, app->patient.id, NULL, &views.arena, &views.exams, &problem))
		views.exams.count = 0;
	redraw(NULL);
}

static void on_grab(void *data)
{
	views.grabbed = views.camera;
	gtk_widget_grab_focus(views.solid);
}

static void on_drag(GtkGestureDrag *drag, double x, double y, void *data)
{
	views.camera.yaw_deg = views.grabbed.yaw_deg - DEG_PER_PIXEL * x;
	views.camera.pitch_deg = views.grabbed.pitch_deg + DEG_PER_PIXEL * y;
	redraw(NULL);
}

static gboolean on_scroll(GtkEventControllerScroll *scroll, double x, double y, void *data)
{
	views.camera.zoom *= pow(1.15, -y);
	redraw(NULL);
	return true;
}

static gboolean on_key(GtkEventControllerKey *keys, guint key)
{
	const int across = (key == GDK_KEY_Left) - (key == GDK_KEY_Right),
		  down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
	const int out = (key == GDK_KEY_minus) - (key == GDK_KEY_plus);

	views.camera.yaw_deg += KEY_STEP_DEG * across;
	views.camera.pitch_deg += KEY_STEP_DEG * down;
	return (across || down || out) && on_scroll(NULL, 0, out, NULL);
}

GtkWidget *spine_views_new(struct app *app)
{
	GtkEventController *drag = GTK_EVENT_CONTROLLER(gtk_gesture_drag_new()),
			   *keys = gtk_event_controller_key_new();
	GtkEventController *scroll =
		gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);

	views.app = app;
	views.solid = ui_picture(_("Spine in 3D"), paint_solid, NULL);
	views.planes = ui_picture(_("Spine from the side and from behind"), paint_planes, NULL);
	gtk_widget_set_focusable(views.solid, true);
	gtk_widget_set_size_request(views.planes, 160, -1);
	g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_grab), NULL);
	g_signal_connect(drag, "drag-update", G_CALLBACK(on_drag), NULL);
	g_signal_connect(scroll, "scroll", G_CALLBACK(on_scroll), NULL);
	g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), NULL);
	gtk_widget_add_controller(views.solid, drag);
	gtk_widget_add_controller(views.solid, scroll);
	gtk_widget_add_controller(views.solid, keys);
	app_listen(app, CHANGED_RECORDS, views.solid, load_earlier, NULL);
	app_listen(app, CHANGED_SWEEP | CHANGED_EXAM, views.solid, redraw, NULL);
	return ui_row(12, views.solid, gtk_separator_new(GTK_ORIENTATION_VERTICAL), views.planes,
	              NULL);
}
