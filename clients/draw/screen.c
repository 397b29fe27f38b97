#include "clients/draw/screen.h"

#include "clients/draw/plot.h"
#include "daemon/core/motion/smooth.h"

/* cairo's coordinates are fixed point, and overflow beyond. */
#define CANVAS_REACH 30000.0

struct screen_view view_of_box(struct rect area, struct box box_mm)
{
	const struct point centre_mm = point_mix(box_mm.low, box_mm.high, 0.5),
			   centre = rect_at(area, 0.5, 0.5);
	const double scale = fmin(area.width / fmax(box_mm.high.x - box_mm.low.x, 1),
	                          area.height / fmax(box_mm.high.y - box_mm.low.y, 1));

	return (struct screen_view){ { { scale, 0, centre.x - scale * centre_mm.x },
		                       { 0, -scale, centre.y + scale * centre_mm.y },
		                       VEC3_Z } };
}

struct screen_view view_of_image(struct rect area, const double image_from_mm[9])
{
	const double *m = image_from_mm;
	const struct vec3 depth = { m[6], m[7], m[8] };

	return (struct screen_view){
		{ vec3_add_scaled(vec3_scale(depth, area.x), (struct vec3){ m[0], m[1], m[2] },
		                  area.width),
		  vec3_add_scaled(vec3_scale(depth, area.y), (struct vec3){ m[3], m[4], m[5] },
		                  area.height),
		  depth }
	};
}

struct point view_at(const struct screen_view *view, struct point place_mm)
{
	const struct vec3 mapped =
		vec3_transform(view->rows, (struct vec3){ place_mm.x, place_mm.y, 1 });
	const double depth = fmax(mapped.z, 1e-3);

	return (struct point){ clamp(mapped.x / depth, -CANVAS_REACH, CANVAS_REACH),
		               clamp(mapped.y / depth, -CANVAS_REACH, CANVAS_REACH) };
}

double view_scale(const struct screen_view *view)
{
	return point_distance(view_at(view, (struct point){ 0, 0 }),
	                      view_at(view, (struct point){ 1, 0 }));
}

static void line_to(struct canvas *canvas, const struct screen_view *view, struct point place_mm)
{
	const struct point place = view_at(view, place_mm);

	cairo_line_to(canvas->cr, place.x, place.y);
}

void draw_corridor(struct canvas *canvas, const struct screen_view *view, const Pb__Shape *shape)
{
	const double width_em = shape->width_mm * view_scale(view) / canvas->em;
	const struct colour colours[] = { canvas->palette->muted, canvas->palette->wash };

	for (int pass = 0; pass < 2 && shape->n_x_mm > 0; pass++) {
		for (size_t i = 0; i <= shape_segments(shape); i++)
			line_to(canvas, view, shape_point(shape, i));
		canvas_stroke(canvas, colours[pass], width_em + (pass ? 0 : 0.12));
	}
}

void draw_markers(struct canvas *canvas, const struct screen_view *view, const Pb__Shape *shape,
                  size_t reached)
{
	const struct palette *palette = canvas->palette;

	/* Backwards, so that where a closed shape ends its start is on top, until that is reached.
	 */
	for (size_t i = shape->n_markers; i-- > 0;) {
		const struct point place = view_at(view, shape_point(shape, shape->markers[i]));
		const bool comes_again = i == 0 && reached > 1 &&
		                         shape->markers[shape->n_markers - 1] == shape->markers[0];

		if (comes_again)
			continue;
		canvas_dot(canvas, place, 0.62 * canvas->em, palette->ink);
		if (i >= reached)
			canvas_dot(canvas, place, 0.54 * canvas->em, palette->paper);
		canvas_text(canvas, place, arena_printf(&canvas->arena, "%zu", i + 1),
		            (struct text_style){ 0.75, i < reached ? &palette->paper : NULL, true,
		                                 0.5, 0.5 });
	}
}

void draw_trace(struct canvas *canvas, const struct screen_view *view, const Pb__Trace *trace,
                size_t first, size_t end, bool with_excursions)
{
	for (size_t i = first ? first : 1; i < end;) {
		const bool outside = with_excursions && trace->outside[i];

		line_to(canvas, view, (struct point){ trace->x_mm[i - 1], trace->y_mm[i - 1] });
		for (; i < end && (with_excursions && trace->outside[i]) == outside; i++)
			line_to(canvas, view, (struct point){ trace->x_mm[i], trace->y_mm[i] });
		canvas_stroke(canvas, outside ? canvas->palette->warning : canvas->palette->accent,
		              outside ? 0.3 : 0.12);
	}
}

void draw_target(struct canvas *canvas, const struct screen_view *view, const Pb__Target *target)
{
	canvas_circle(canvas, view_at(view, (struct point){ target->x_mm, target->y_mm }),
	              fmax(target->radius_mm * view_scale(view), 0.8 * canvas->em));
	canvas_stroke(canvas, canvas->palette->series[2], 0.25);
}

void draw_spot(struct canvas *canvas, struct point place, bool outside)
{
	canvas_dot(canvas, place, 0.5 * canvas->em, canvas->palette->paper);
	canvas_dot(canvas, place, 0.4 * canvas->em,
	           outside ? canvas->palette->warning : canvas->palette->ink);
}

struct box plan_area(const Pb__ExamPlan *plan)
{
	return (struct box){ { -plan->area_width_mm / 2, -plan->area_height_mm / 2 },
		             { plan->area_width_mm / 2, plan->area_height_mm / 2 } };
}

static void draw_scale(struct canvas *canvas, struct rect area, const struct screen_view *view)
{
	const double length_mm = round_step(area.width / view_scale(view), 10);
	const struct point start = { area.x + 0.2 * canvas->em,
		                     area.y + area.height - 0.6 * canvas->em };
	const struct point end = { start.x + length_mm * view_scale(view), start.y };

	canvas_line(canvas, start, end, canvas->palette->muted, 0.1);
	canvas_text(canvas, (struct point){ end.x + 0.5 * canvas->em, end.y },
	            arena_printf(&canvas->arena, "%g mm", length_mm),
	            (struct text_style){ 0.8, &canvas->palette->muted, .down = 0.5 });
}

void draw_screen_exam(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                      const Pb__ExamResult *result)
{
	const double em = canvas->em;
	const bool has_excursions =
		plan->kind == EXAM_KIND_TRACING || plan->kind == EXAM_KIND_PURSUIT;
	struct box box_mm = plan->shape ? shape_box(plan->shape) : plan_area(plan);

	const double margin_mm = plan->shape ? 2 * plan->width_mm : plan->area_width_mm / 25;

	box_mm.low = point_add_scaled(box_mm.low, (struct point){ 1, 1 }, -margin_mm);
	box_mm.high = point_add_scaled(box_mm.high, (struct point){ 1, 1 }, margin_mm);

	const struct screen_view view =
		view_of_box(rect_inset(area, 0.3 * em, 0.3 * em, 0.3 * em, 1.6 * em), box_mm);
	const struct point corner = view_at(&view, plan_area(plan).low),
			   opposite = view_at(&view, plan_area(plan).high);

	cairo_save(canvas->cr);
	cairo_rectangle(canvas->cr, area.x, area.y, area.width, area.height - 1.3 * em);
	cairo_clip(canvas->cr);
	if (plan->shape) {
		draw_corridor(canvas, &view, plan->shape);
	} else {
		cairo_rectangle(canvas->cr, corner.x, corner.y, opposite.x - corner.x,
		                opposite.y - corner.y);
		canvas_stroke(canvas, canvas->palette->rule, 0.1);
	}
	for (size_t i = 0; i < result->n_trials; i++)
		if (!result->trials[i]->replaced && result->trials[i]->trace)
			draw_trace(canvas, &view, result->trials[i]->trace, 0,
			           result->trials[i]->trace->n_outside, true);
	if (plan->shape)
		canvas_text(canvas,
		            point_add_scaled(view_at(&view, shape_point(plan->shape, 0)),
		                             (struct point){ 0, view_scale(&view) },
		                             plan->width_mm * 0.6),
		            _("start"),
		            (struct text_style){ 0.8, &canvas->palette->muted, .across = 0.5 });
	cairo_restore(canvas->cr);
	draw_scale(canvas, area, &view);
	if (has_excursions)
		canvas_text(canvas,
		            (struct point){ area.x + area.width, area.y + area.height - 0.6 * em },
		            plan->shape ? _("thick line: outside the path")
		                        : _("thick line: off the target"),
		            (struct text_style){ 0.8, &canvas->palette->warning, .across = 1,
		                                 .down = 0.5 });
}
