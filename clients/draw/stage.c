#include "clients/draw/stage.h"

#include <string.h>

#include "daemon/core/exam/plan.h"
#include "daemon/core/motion/smooth.h"

/* On an image 1.2 m high, letters are then 5 cm tall. */
#define LINES_OF_TEXT 40.0
#define INSTRUCTION_EM 2.4

enum {
	SHOWN_SHAPE = 1,
	SHOWN_TRACE = 2,
	SHOWN_EXCURSIONS = 4
};

struct box scene_box(const struct scene *scene)
{
	struct screen screen = { .distance_mm = DISTANCE_DEFAULT_MM };
	Pb__ExamPlan plan = PB__EXAM_PLAN__INIT;

	if (scene->plan && scene->plan->area_width_mm > 0)
		return plan_area(scene->plan);
	if (scene->screen)
		screen = (struct screen){ .width_mm = scene->screen->width_mm,
			                  .height_mm = scene->screen->height_mm,
			                  .distance_mm = scene->screen->distance_mm };
	plan_set_area(&plan, &screen);
	return plan_area(&plan);
}

double scene_aspect(const struct scene *scene)
{
	const struct box box = scene_box(scene);

	return box.high.y > 0 ? box.high.x / box.high.y : 1;
}

void stage_release(struct stage *stage)
{
	cairo_surface_destroy(stage->layer);
	*stage = (struct stage){ 0 };
}

static bool is_aiming(const struct scene *scene)
{
	const Pb__CalibrationProgress *calibration = scene->calibration;

	return calibration && strcmp(calibration->movement, "laser") == 0 &&
	       (calibration->state == CALIBRATION_STATE_WAITING ||
	        calibration->state == CALIBRATION_STATE_MEASURING);
}

static uint64_t what_is_shown(const struct scene *scene)
{
	if (!scene->plan || !scene->exam || is_aiming(scene) ||
	    !plan_is_on_screen(scene->plan->kind))
		return 0;
	return (scene->plan->shape && !(scene->display && scene->display->hide_shape) ? SHOWN_SHAPE
	                                                                              : 0) |
	       (scene->trace ? SHOWN_TRACE : 0) |
	       (scene->display && scene->display->hide_excursions ? 0 : SHOWN_EXCURSIONS);
}

static bool same_key(const struct stage_key *a, const struct stage_key *b)
{
	for (int row = 0; row < 3; row++)
		if (vec3_distance(a->view.rows[row], b->view.rows[row]) > 0)
			return false;
	return a->width == b->width && a->height == b->height && a->scale == b->scale &&
	       a->epoch == b->epoch && a->shown == b->shown;
}

static void update_layer(struct stage *stage, const struct stage_key *key, double em,
                         const struct scene *scene)
{
	const bool anew = !stage->layer || !same_key(key, &stage->key);

	if (anew) {
		stage_release(stage);
		stage->key = *key;
		stage->layer = cairo_image_surface_create(CAIRO_FORMAT_RGB24,
		                                          (int)ceil(key->width * key->scale),
		                                          (int)ceil(key->height * key->scale));
		cairo_surface_set_device_scale(stage->layer, key->scale, key->scale);
	}

	struct canvas canvas = { cairo_create(stage->layer), &dark_palette, em };

	if (anew) {
		canvas_colour(&canvas, dark_palette.paper, 1);
		cairo_paint(canvas.cr);
		if (key->shown & SHOWN_SHAPE)
			draw_corridor(&canvas, &key->view, scene->plan->shape);
	}
	if (key->shown & SHOWN_TRACE) {
		draw_trace(&canvas, &key->view, scene->trace, stage->points_drawn,
		           scene->trace->n_outside, key->shown & SHOWN_EXCURSIONS);
		stage->points_drawn = scene->trace->n_outside;
	}
	cairo_destroy(canvas.cr);
	canvas_release(&canvas);
}

static void instruct(struct canvas *canvas, struct rect area, const char *text, bool in_the_middle)
{
	canvas_text(canvas, rect_at(area, 0.5, in_the_middle ? 0.46 : 0.025), text,
	            (struct text_style){ in_the_middle ? 1.5 * INSTRUCTION_EM : INSTRUCTION_EM,
	                                 .bold = true, 0.5, in_the_middle ? 0.5 : 0,
	                                 0.92 * area.width });
}

static void draw_aim(struct canvas *canvas, struct rect area,
                     const Pb__CalibrationProgress *calibration)
{
	const struct point place = rect_at(area, calibration->target_x, calibration->target_y);
	const double em = canvas->em;

	canvas_text(
		canvas, rect_at(area, 0.5, 0.3),
		_("Turn only your head, and hold the laser on the cross"),
		(struct text_style){ INSTRUCTION_EM, .bold = true, 0.5, 0.5, 0.7 * area.width });
	canvas_circle(canvas, place, 1.6 * em);
	canvas_stroke(canvas, dark_palette.series[2],
	              calibration->state == CALIBRATION_STATE_MEASURING ? 0.6 : 0.25);
	canvas_line(canvas, (struct point){ place.x - 2.6 * em, place.y },
	            (struct point){ place.x + 2.6 * em, place.y }, dark_palette.ink, 0.1);
	canvas_line(canvas, (struct point){ place.x, place.y - 2.6 * em },
	            (struct point){ place.x, place.y + 2.6 * em }, dark_palette.ink, 0.1);
}

static void draw_exam_over(struct canvas *canvas, struct rect area, const struct stage_key *key,
                           const struct scene *scene)
{
	const Pb__Exam *exam = scene->exam;

	if (key->shown & SHOWN_SHAPE)
		draw_markers(canvas, &key->view, scene->plan->shape, exam->markers_reached);
	instruct(canvas, area, *exam->instruction ? _(exam->instruction) : "",
	         !plan_is_on_screen(exam->kind));
	cairo_rectangle(canvas->cr, 0, area.height - 0.4 * canvas->em, area.width * exam->progress,
	                0.4 * canvas->em);
	canvas_colour(canvas, dark_palette.accent, 1);
	cairo_fill(canvas->cr);
}

/* One that has left the screen waits at its edge, to show the way back. */
static void draw_pointer(struct canvas *canvas, struct rect area, const struct stage_key *key,
                         const Pb__Spot *spot)
{
	const struct point place = view_at(&key->view, (struct point){ spot->x_mm, spot->y_mm });

	if (spot->target)
		draw_target(canvas, &key->view, spot->target);
	canvas->em *= 1.4;
	draw_spot(canvas,
	          (struct point){ clamp(place.x, 0, area.width), clamp(place.y, 0, area.height) },
	          spot->outside && key->shown & SHOWN_EXCURSIONS);
}

void stage_draw(struct stage *stage, cairo_t *cr, double width, double height, double scale,
                const struct scene *scene)
{
	const struct rect area = { 0, 0, width, height };
	const bool calibrated = scene->screen && scene->screen->n_image_from_mm == 9;
	const struct stage_key key = { calibrated
		                               ? view_of_image(area, scene->screen->image_from_mm)
		                               : view_of_box(area, scene_box(scene)),
		                       width,
		                       height,
		                       scale,
		                       scene->epoch,
		                       what_is_shown(scene) };
	struct canvas canvas = { cr, &dark_palette, height / LINES_OF_TEXT };
	const bool has_exam = scene->exam && scene->plan;

	update_layer(stage, &key, canvas.em, scene);
	cairo_set_source_surface(cr, stage->layer, 0, 0);
	cairo_paint(cr);
	if (scene->simulated)
		canvas_text(
			&canvas, rect_at(area, 0.99, 0.98), _("Simulated"),
			(struct text_style){ 1.3, &dark_palette.muted, .across = 1, .down = 1 });
	if (is_aiming(scene))
		draw_aim(&canvas, area, scene->calibration);
	else if (has_exam)
		draw_exam_over(&canvas, area, &key, scene);
	else if (scene->message)
		instruct(&canvas, area, scene->message, !scene->spot);
	/* Where the patient must go by feel, a spot would give the answer away. */
	if (scene->spot && !is_aiming(scene) && (!has_exam || plan_is_on_screen(scene->exam->kind)))
		draw_pointer(&canvas, area, &key, scene->spot);
	canvas_release(&canvas);
}
