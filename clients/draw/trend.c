#include "clients/draw/exam.h"
#include "clients/draw/plot.h"

const char *change_text(struct arena *arena, const struct trend *trend, double change)
{
	const char *name = trend->score->name, *text = score_text(arena, name, change, true);

	return trend->error ? arena_printf(arena, _("%s (measurement error %s)"), text,
	                                   score_text(arena, name, trend->error->detectable_change,
	                                              false))
	                    : text;
}

static double time_of(const struct trend *trend, size_t i)
{
	return (double)(trend->points[i].exam->started_s - trend->points[0].exam->started_s);
}

static struct plot frame(struct canvas *canvas, struct rect area, const struct trend *trend)
{
	const double first = trend->points[0].value,
		     span_s = fmax(time_of(trend, trend->count - 1), 1);
	/* A flat trend must look flat. */
	const double margin =
		trend->error ? trend->error->detectable_change : fmax(fabs(first) / 10, 0.05);
	struct point low = { -0.06 * span_s, first - margin },
		     high = { 1.06 * span_s, first + margin };

	for (size_t i = 0; i < trend->count; i++) {
		low.y = fmin(low.y, trend->points[i].value);
		high.y = fmax(high.y, trend->points[i].value);
	}
	if (trend->band) {
		low.y = fmin(low.y, trend->band->low);
		high.y = fmax(high.y, trend->band->high);
	}
	if (strcmp(score_unit(trend->score->name)->ucum, "%") == 0)
		high.y = fmin(high.y, 100);
	return plot_begin(canvas, area, low, high, NULL);
}

void draw_trend(struct canvas *canvas, struct rect area, const struct trend *trend)
{
	const struct palette *palette = canvas->palette;
	struct arena *arena = &canvas->arena;
	const struct trend_point *first = trend->points, *last = first + trend->count - 1;
	const char *now = score_text(arena, trend->score->name, last->value, false);
	const double em = canvas->em;
	const struct text_style small = { 0.85, &palette->muted, .width = area.width,
		                          .one_line = true };

	canvas_text(canvas, rect_at(area, 0, 0), trend->exam_title, small);
	canvas_text(canvas, (struct point){ area.x, area.y + 1.1 * em },
	            score_title(arena, trend->score),
	            (struct text_style){ .bold = true, .width = area.width, .one_line = true });
	canvas_text(canvas, (struct point){ area.x, area.y + 2.4 * em },
	            trend->count > 1
	                    ? arena_printf(arena, _("%s; change %s"), now,
	                                   change_text(arena, trend, last->value - first->value))
	                    : now,
	            (struct text_style){ 0.85, .width = area.width, .one_line = true });

	const struct plot plot = frame(canvas, rect_inset(area, 0, 3.8 * em, 0, 0), trend);

	if (trend->band) {
		const struct point top = plot_at(&plot, plot.low.x, trend->band->high);

		cairo_rectangle(canvas->cr, top.x, top.y, plot.area.width,
		                plot_at(&plot, 0, trend->band->low).y - top.y);
		canvas_colour(canvas, palette->series[2], 0.15);
		cairo_fill(canvas->cr);
	}
	if (trend->error)
		canvas_line(canvas,
		            plot_at(&plot, 0, first->value - trend->error->detectable_change),
		            plot_at(&plot, 0, first->value + trend->error->detectable_change),
		            palette->muted, 0.1);
	for (size_t i = 0; i < trend->count; i++) {
		const struct point place =
			plot_at(&plot, time_of(trend, i), trend->points[i].value);

		if (i + 1 < trend->count)
			canvas_line(
				canvas, place,
				plot_at(&plot, time_of(trend, i + 1), trend->points[i + 1].value),
				palette->accent, 0.13);
		canvas_dot(canvas, place, 0.28 * em, palette->accent);
	}
	for (int end = 0; end <= (trend->count > 1); end++)
		canvas_text(
			canvas,
			point_add_scaled(rect_at(plot.area, end, 1), (struct point){ 0, em }, 0.2),
			(end ? last : first)->exam->day,
			(struct text_style){ 0.8, &palette->muted, .across = end });
}
