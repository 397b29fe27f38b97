/* At its right end the slider shows the result; anywhere else, that moment of the exam. */
#include "clients/draw/exam.h"
#include "clients/draw/neck.h"
#include "clients/draw/spine.h"
#include "clients/store/rescore.h"
#include "clients/viewer/history/history.h"
#include "clients/viewer/history/job.h"
#include "clients/viewer/screen.h"
#include "daemon/core/exam/plan.h"
#include "daemon/core/gait/gait.h"
#include "daemon/core/gait/measures.h"

#define FRAME_S 0.02
#define ROOM_MM 620.0

struct frame {
	struct vec3 place_mm;
	struct head_angles angles;
	struct target target;
	const char *instruction;
	uint32_t attempt, markers_reached;
	bool measuring, outside;
};

struct film {
	struct job job;
	int64_t exam_id;
	double duration_s;
	GArray *frames;
};

static struct {
	struct app *app;
	GtkWidget *picture, *slider, *play, *controls, *busy_bar, *k;
	const struct stored_exam *exam;
	/* The one that is being made, or is ready. */
	struct film *film;
	bool ready;
	guint ticker;
	int64_t ticked_us;
	struct stage stage;
	struct long_trace trace;
	size_t traced;
	uint64_t epoch;
} player;

static bool shoot(void *data, const struct rerun *rerun, const Pb__Event *event)
{
	struct film *film = data;
	const struct exam *exam = &rerun->exam;
	const bool is_wheel = event->device == DEVICE_WHEEL;
	const struct frame frame = {
		is_wheel ? rerun->wheel.point_mm
			 : (struct vec3){ rerun->head.spot.x_mm, rerun->head.spot.y_mm },
		is_wheel ? (struct head_angles){ 0 }
			 : head_angles_of(head_from_neutral(&rerun->head)),
		exam->target,
		exam->instruction,
		exam->attempt,
		exam->plan->shape ? (uint32_t)exam->neck.tracing.scorer.markers_reached : 0,
		exam->measuring,
		exam->outside
	};

	while (film->frames->len * FRAME_S <= exam->t_s)
		g_array_append_val(film->frames, frame);
	g_atomic_int_set(&film->job.permille,
	                 (int)(1000 * exam->t_s / fmax(film->duration_s, exam->t_s + 1)));
	return !g_atomic_int_get(&film->job.cancelled);
}

static bool make_film(struct job *job, struct store *store, struct problem *problem)
{
	struct film *film = (struct film *)job;
	struct arena arena = { 0 };
	struct stored_exam exam;
	struct rescored unused;
	const bool ok = exam_get(store, film->exam_id, &arena, &exam, problem) &&
	                exam_rescore(store, &exam, shoot, film, &arena, &unused, problem);

	arena_clear(&arena);
	return ok;
}

static void free_film(struct film *film)
{
	g_array_unref(film->frames);
	g_free(film);
}

static void on_film(struct job *job, bool ok)
{
	struct film *film = (struct film *)job;

	if (film != player.film || !ok || film->frames->len == 0) {
		player.film = film == player.film ? NULL : player.film;
		free_film(film);
		return;
	}
	player.ready = true;
	gtk_widget_set_sensitive(player.controls, true);
}

static const struct frame *frame_at(size_t index)
{
	return &g_array_index(player.film->frames, struct frame, index);
}

static size_t start_of_attempt(size_t index)
{
	while (index > 0 && frame_at(index - 1)->attempt == frame_at(index)->attempt)
		index--;
	return index;
}

static void paint_screen(struct canvas *canvas, struct rect area, size_t index)
{
	const struct frame *frame = frame_at(index);
	const size_t first = start_of_attempt(index);
	Pb__Exam exam = PB__EXAM__INIT;
	Pb__Spot spot = PB__SPOT__INIT;
	Pb__Target target = target_message(&frame->target);

	if (player.traced > index + 1 || player.traced <= first) {
		long_trace_clear(&player.trace);
		player.traced = first;
		player.epoch++;
	}
	for (; player.traced <= index; player.traced++)
		if (frame_at(player.traced)->measuring)
			long_trace_add(&player.trace,
			               (struct point){ frame_at(player.traced)->place_mm.x,
			                               frame_at(player.traced)->place_mm.y },
			               frame_at(player.traced)->outside);
	exam.kind = player.exam->setup->plan->kind;
	exam.instruction = (char *)frame->instruction;
	exam.markers_reached = frame->markers_reached;
	spot.x_mm = frame->place_mm.x;
	spot.y_mm = frame->place_mm.y;
	spot.outside = frame->outside;
	spot.target = target.radius_mm > 0 ? &target : NULL;
	stage_fit(&player.stage, player.picture, canvas->cr, area,
	          &(struct scene){ .plan = player.exam->setup->plan,
	                           &exam,
	                           &spot,
	                           &player.trace.message,
	                           player.epoch,
	                           .simulated = player.exam->setup->simulated });
}

static void paint_sweep(struct canvas *canvas, struct rect area, size_t index)
{
	struct trail *trail = arena_array(&canvas->arena, 1, sizeof(*trail));

	for (size_t i = start_of_attempt(index); i <= index; i++)
		if (frame_at(i)->measuring)
			trail_add(trail, frame_at(i)->place_mm, (double)i);
	draw_planes(
		canvas, area,
		&(struct spine_curve){ trail_message(&canvas->arena, trail, &(struct sweep){ 0 }) },
		trail->count > 0, ROOM_MM);
}

static void paint(void *data, struct canvas *canvas, struct rect area)
{
	const double t_s = gtk_range_get_value(GTK_RANGE(player.slider));

	if (!player.exam)
		return;
	if (player.exam->result->gait) {
		Pb__ExamResult *result = arena_copy(&canvas->arena, &player.exam->result->base);

		for (size_t i = 0; i < result->gait->n_spectra; i++)
			spectrum_set_curve(result->gait->spectra[i],
			                   gtk_spin_button_get_value(GTK_SPIN_BUTTON(player.k)),
			                   &canvas->arena);
		draw_exam(canvas, area, player.exam->setup, result);
		return;
	}
	if (!player.ready || t_s >= player.film->duration_s) {
		draw_exam(canvas, area, player.exam->setup, player.exam->result);
		return;
	}

	const size_t index = MIN((size_t)(t_s / FRAME_S), player.film->frames->len - 1);
	const Pb__ExamKind kind = player.exam->setup->plan->kind;
	const struct rect below = rect_inset(area, 0, 2.5 * canvas->em, 0, 0);

	if (plan_is_on_screen(kind)) {
		paint_screen(canvas, area, index);
		return;
	}
	canvas_text(canvas, rect_at(area, 0.5, 0), _(frame_at(index)->instruction),
	            (struct text_style){ 1.2, .across = 0.5, .width = area.width });
	if (kind == EXAM_KIND_SPINE)
		paint_sweep(canvas, below, index);
	else
		draw_head_angles(canvas, below, frame_at(index)->angles);
}

static void stop(void)
{
	if (player.ticker)
		gtk_widget_remove_tick_callback(player.picture, player.ticker);
	player.ticker = 0;
	gtk_button_set_icon_name(GTK_BUTTON(ui_named(player.play, _("Play"))),
	                         "media-playback-start-symbolic");
}

static gboolean on_tick(GtkWidget *widget, GdkFrameClock *clock, void *data)
{
	const int64_t time_us = g_get_monotonic_time();
	const double t_s = gtk_range_get_value(GTK_RANGE(player.slider)) +
	                   (double)(time_us - player.ticked_us) / 1e6;

	player.ticked_us = time_us;
	gtk_range_set_value(GTK_RANGE(player.slider), t_s);
	if (t_s >= player.film->duration_s)
		stop();
	return G_SOURCE_CONTINUE;
}

static void on_play(void *data)
{
	if (player.ticker) {
		stop();
		return;
	}
	if (gtk_range_get_value(GTK_RANGE(player.slider)) >= player.film->duration_s)
		gtk_range_set_value(GTK_RANGE(player.slider), 0);
	player.ticked_us = g_get_monotonic_time();
	player.ticker = gtk_widget_add_tick_callback(player.picture, on_tick, NULL, NULL);
	gtk_button_set_icon_name(GTK_BUTTON(ui_named(player.play, _("Pause"))),
	                         "media-playback-pause-symbolic");
}

void playback_show(const struct stored_exam *exam)
{
	player.exam = exam;
	gtk_widget_set_visible(gtk_widget_get_parent(player.k), exam && exam->result->gait);
	gtk_widget_queue_draw(player.picture);
	if (exam && player.film && player.film->exam_id == exam->id &&
	    player.film->duration_s == exam->result->duration_s)
		return;
	stop();
	if (player.ready)
		free_film(player.film);
	else if (player.film)
		g_atomic_int_set(&player.film->job.cancelled, true);
	player.film = NULL;
	player.ready = false;
	player.traced = 0;
	gtk_widget_set_sensitive(player.controls, false);
	gtk_widget_set_visible(player.controls,
	                       exam && plan_device(exam->setup->plan->kind) != DEVICE_NONE &&
	                               exam->result->duration_s > 0);
	if (!exam || !gtk_widget_get_visible(player.controls))
		return;
	player.film = g_new(struct film, 1);
	*player.film = (struct film){ { make_film, on_film },
		                      exam->id,
		                      exam->result->duration_s,
		                      g_array_new(false, false, sizeof(struct frame)) };
	gtk_range_set_range(GTK_RANGE(player.slider), 0, exam->result->duration_s);
	gtk_range_set_value(GTK_RANGE(player.slider), exam->result->duration_s);
	job_start(&player.film->job, player.app, player.busy_bar);
}

static char *time_label(GtkScale *scale, double t_s, void *data)
{
	return g_strdup_printf("  %d:%02d", (int)t_s / 60, (int)t_s % 60);
}

GtkWidget *playback_new(struct app *app, GtkWidget *busy_bar)
{
	player.app = app;
	player.busy_bar = busy_bar;
	player.picture = ui_picture(_("Stored exam"), paint, NULL);
	player.play = gtk_button_new();
	player.slider = ui_named(
		ui_growing(gtk_scale_new_with_range(GTK_ORIENTATION_HORIZONTAL, 0, 1, 0.5)),
		_("Time"));
	g_object_set(player.slider, "draw-value", true, "value-pos", GTK_POS_RIGHT, "round-digits",
	             -1, NULL);
	gtk_scale_set_format_value_func(GTK_SCALE(player.slider), time_label, NULL, NULL);
	player.controls = ui_row(6, player.play, player.slider, NULL);
	g_signal_connect_swapped(player.play, "clicked", G_CALLBACK(on_play), NULL);
	g_signal_connect_swapped(player.slider, "value-changed", G_CALLBACK(ui_redraw),
	                         player.picture);
	player.k = ui_number(0.01, 0.99, 0.01, CURVE_K_DEFAULT);
	g_signal_connect_swapped(player.k, "value-changed", G_CALLBACK(ui_redraw), player.picture);
	stop();
	return ui_column(4, player.picture, player.controls,
	                 ui_field(_("The curve's threshold k, as a share of the peak"), player.k),
	                 NULL);
}
