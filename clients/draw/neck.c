#include "clients/draw/neck.h"

#include <string.h>

#include "clients/draw/plot.h"
#include "daemon/core/exam/scores.h"
#include "proto/common/sample.h"

/* From straight up, with the first side to the left. */
static struct point on_dial(struct point centre, double radius, double angle_deg)
{
	return (struct point){ centre.x - radius * sin(angle_deg * RAD_PER_DEG),
		               centre.y - radius * cos(angle_deg * RAD_PER_DEG) };
}

static void draw_sector(struct canvas *canvas, struct point centre, double radius, double from_deg,
                        double to_deg, struct colour colour, double opacity)
{
	cairo_move_to(canvas->cr, centre.x, centre.y);
	cairo_arc(canvas->cr, centre.x, centre.y, radius,
	          (-90 - fmax(from_deg, to_deg)) * RAD_PER_DEG,
	          (-90 - fmin(from_deg, to_deg)) * RAD_PER_DEG);
	canvas_colour(canvas, colour, opacity);
	cairo_fill(canvas->cr);
}

static void draw_dial(struct canvas *canvas, struct rect area, const char *part, double first_deg,
                      double second_deg)
{
	const struct palette *palette = canvas->palette;
	const bool is_flexion = strcmp(part, "flexion") == 0;
	const char *const sides[] = { is_flexion ? _("forward") : _("left"),
		                      is_flexion ? _("backward") : _("right") };
	const double em = canvas->em, values_deg[] = { first_deg, second_deg };
	const double radius = fmax(fmin(area.width / 2 - 0.6 * em, area.height - 5 * em), em);
	const struct point centre = { area.x + area.width / 2,
		                      area.y + (area.height + radius) / 2 - 0.6 * em };

	canvas_text(canvas, (struct point){ centre.x, centre.y - radius - 0.3 * em },
	            name_label(part), (struct text_style){ .bold = true, 0.5, 1 });
	draw_sector(canvas, centre, radius, 90, -90, palette->wash, 1);
	for (int side = 0; side < 2; side++) {
		const double sign = side ? -1 : 1;
		const struct point below = { centre.x - sign * fmax(radius / 2, 2.1 * em),
			                     centre.y + 0.2 * em };

		if (!isnan(values_deg[side])) {
			draw_sector(canvas, centre, radius, 0, sign * values_deg[side],
			            palette->accent, side ? 0.55 : 0.9);
			canvas_text(canvas, below,
			            arena_printf(&canvas->arena, "%.0f°", values_deg[side]),
			            (struct text_style){ 1.2, .bold = true, 0.5 });
		}
		canvas_text(canvas, (struct point){ below.x, below.y + 1.45 * em }, sides[side],
		            (struct text_style){ 0.8, &palette->muted, .across = 0.5 });
	}
	for (int tick_deg = -90; tick_deg <= 90; tick_deg += 15)
		canvas_line(canvas,
		            on_dial(centre,
		                    radius * (tick_deg == 0   ? 0
		                              : tick_deg % 45 ? 0.94
		                                              : 0.86),
		                    tick_deg),
		            on_dial(centre, radius, tick_deg), palette->ink, 0.05);
}

void draw_head_angles(struct canvas *canvas, struct rect area, struct head_angles angles)
{
	const double values_deg[] = { angles.rotation_deg, angles.flexion_deg,
		                      -angles.side_bend_deg },
		     em = canvas->em;
	const char *const names[] = { _("Rotation"), _("Flexion"), _("Side bend") };
	const char *const sides[][2] = { { _("left"), _("right") },
		                         { _("down"), _("up") },
		                         { _("left"), _("right") } };

	for (size_t i = 0; i < 3; i++) {
		const struct rect cell = rect_column(area, i, 3);
		const double radius = fmax(fmin(cell.width / 2 - 0.3 * em, cell.height - 3.5 * em),
		                           1),
			     angle_deg = values_deg[i];
		const struct point centre = { cell.x + cell.width / 2,
			                      cell.y + (cell.height + radius) / 2 - 1.4 * em };

		draw_sector(canvas, centre, radius, 90, -90, canvas->palette->wash, 1);
		canvas_text(canvas, (struct point){ centre.x, centre.y + 0.2 * em }, names[i],
		            (struct text_style){ 0.85, &canvas->palette->muted, .across = 0.5 });
		if (isnan(angle_deg))
			continue;
		draw_sector(canvas, centre, radius, 0, angle_deg, canvas->palette->accent, 0.6);
		canvas_line(canvas, centre, on_dial(centre, radius, angle_deg),
		            canvas->palette->ink, 0.15);
		canvas_text(canvas, (struct point){ centre.x, centre.y + 1.4 * em },
		            fabs(angle_deg) < 0.5
		                    ? "0°"
		                    : arena_printf(&canvas->arena, "%.0f° %s", fabs(angle_deg),
		                                   sides[i][angle_deg < 0]),
		            (struct text_style){ .bold = true, 0.5 });
	}
}

void draw_range(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                const Pb__ExamResult *result)
{
	for (size_t i = 0; i < plan->n_parts; i++) {
		const char *part = plan->parts[i];
		const bool is_flexion = strcmp(part, "flexion") == 0;

		draw_dial(canvas, rect_column(area, i, plan->n_parts), part,
		          score_find(result->scores, result->n_scores, part,
		                     is_flexion ? "forward_deg" : "left_deg"),
		          score_find(result->scores, result->n_scores, part,
		                     is_flexion ? "backward_deg" : "right_deg"));
	}
}

static struct point error_deg(const Pb__Trial *trial)
{
	return (struct point){ score_find(trial->scores, trial->n_scores, NULL, "right_deg"),
		               -score_find(trial->scores, trial->n_scores, NULL, "up_deg") };
}

/* A disc, a square, a triangle or a diamond. */
static void draw_symbol(struct canvas *canvas, struct point place, size_t series)
{
	static const int corners[] = { 16, 4, 3, 4 };
	const int count = corners[series % 4];

	for (int i = 0; i < count; i++) {
		const struct point corner = on_dial(place, (count > 4 ? 0.3 : 0.4) * canvas->em,
		                                    360.0 * i / count + (series == 1 ? 45 : 0));

		cairo_line_to(canvas->cr, corner.x, corner.y);
	}
	canvas_colour(canvas, canvas->palette->series[series % SERIES_COLOURS], 0.85);
	cairo_fill(canvas->cr);
}

void draw_position(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                   const Pb__ExamResult *result)
{
	const struct palette *palette = canvas->palette;
	const double em = canvas->em,
		     radius = fmax(fmin(area.width - 9 * em, area.height - em) / 2, em);
	const struct point centre = { area.x + (area.width - 8 * em) / 2,
		                      area.y + area.height / 2 };
	double farthest_deg = 5;

	for (size_t i = 0; i < result->n_trials; i++)
		farthest_deg = fmax(
			farthest_deg,
			result->trials[i]->replaced ? 0 : point_norm(error_deg(result->trials[i])));

	const double step_deg = round_step(farthest_deg, 4);
	const int rings = (int)ceil(farthest_deg / step_deg);

	for (int ring = 1; ring <= rings; ring++) {
		canvas_circle(canvas, centre, radius * ring / rings);
		canvas_stroke(canvas, palette->rule, 0.07);
		canvas_text(canvas, on_dial(centre, radius * ring / rings, -45),
		            arena_printf(&canvas->arena, "%g°", ring * step_deg),
		            (struct text_style){ 0.8, &palette->muted, .down = 1 });
	}
	canvas_line(canvas, on_dial(centre, radius, 90), on_dial(centre, radius, -90),
	            palette->rule, 0.07);
	canvas_line(canvas, on_dial(centre, radius, 0), on_dial(centre, radius, 180), palette->rule,
	            0.07);
	for (size_t part = 0; part < plan->n_parts; part++) {
		const struct point key = { centre.x + radius + 1.5 * em,
			                   centre.y - radius + (1.9 + 1.4 * (double)part) * em };

		draw_symbol(canvas, key, part);
		canvas_text(canvas, (struct point){ key.x + 0.8 * em, key.y },
		            name_label(plan->parts[part]),
		            (struct text_style){ 0.85, .down = 0.5 });
		for (size_t i = 0; i < result->n_trials; i++) {
			const Pb__Trial *trial = result->trials[i];

			if (!trial->replaced && strcmp(trial->part, plan->parts[part]) == 0 &&
			    !isnan(error_deg(trial).x))
				draw_symbol(canvas,
				            point_add_scaled(centre, error_deg(trial),
				                             radius / (rings * step_deg)),
				            part);
		}
	}
	canvas_text(canvas, (struct point){ centre.x + radius + 1.1 * em, centre.y - radius },
	            _("Returning from"), (struct text_style){ 0.85, &palette->muted });
}
