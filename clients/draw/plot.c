#include "clients/draw/plot.h"

double round_step(double span, double steps)
{
	const double rough = span / fmax(steps, 1), power = pow(10, floor(log10(rough)));

	return power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
}

struct point plot_at(const struct plot *plot, double x, double y)
{
	return rect_at(plot->area, (x - plot->low.x) / (plot->high.x - plot->low.x),
	               (plot->high.y - y) / (plot->high.y - plot->low.y));
}

static const char *tick_text(struct canvas *canvas, double value)
{
	return arena_printf(&canvas->arena, "%s%g", value < 0 ? "−" : "", fabs(value));
}

struct plot plot_begin(struct canvas *canvas, struct rect area, struct point low, struct point high,
                       const char *x_unit)
{
	const struct palette *palette = canvas->palette;
	const double em = canvas->em;
	struct plot plot = { rect_inset(area, 2.6 * em, 0.5 * em, 1.2 * em, 1.4 * em), low, high };

	plot.high.x = high.x > low.x ? high.x : low.x + 1;

	const double step_y =
		round_step(high.y > low.y ? high.y - low.y : 1, plot.area.height / (1.8 * em));
	const double step_x = round_step(plot.high.x - low.x, plot.area.width / (4 * em));

	plot.low.y = floor(low.y / step_y) * step_y;
	plot.high.y = fmax(ceil(high.y / step_y) * step_y, plot.low.y + step_y);
	for (long i = lround(plot.low.y / step_y); i <= lround(plot.high.y / step_y); i++) {
		const struct point left = plot_at(&plot, low.x, (double)i * step_y);

		canvas_line(canvas, left, (struct point){ left.x + plot.area.width, left.y },
		            palette->rule, 0.05);
		canvas_text(canvas, (struct point){ left.x - 0.4 * em, left.y },
		            tick_text(canvas, (double)i * step_y),
		            (struct text_style){ 0.8, &palette->muted, .across = 1, .down = 0.5 });
	}
	for (long i = lround(ceil(low.x / step_x)); x_unit && (double)i * step_x <= plot.high.x;
	     i++) {
		const bool is_last = (double)(i + 1) * step_x > plot.high.x;

		canvas_text(canvas,
		            point_add_scaled(plot_at(&plot, (double)i * step_x, plot.low.y),
		                             (struct point){ 0, em }, 0.2),
		            arena_printf(&canvas->arena, "%s%s",
		                         tick_text(canvas, (double)i * step_x),
		                         is_last ? x_unit : ""),
		            (struct text_style){ 0.8, &palette->muted, .across = 0.5 });
	}
	return plot;
}

void plot_values(struct canvas *canvas, const struct plot *plot, double first_x, double step_x,
                 const float *values, size_t count)
{
	const size_t stride = count / (size_t)fmax(2 * plot->area.width, 1) + 1;

	for (size_t i = 0; i < count; i += stride) {
		float least = values[i], most = values[i];

		for (size_t j = i + 1; j < i + stride && j < count; j++) {
			least = fminf(least, values[j]);
			most = fmaxf(most, values[j]);
		}

		const struct point from = plot_at(plot, first_x + (double)i * step_x, least);

		if (isnan(least)) {
			cairo_new_sub_path(canvas->cr);
			continue;
		}
		cairo_line_to(canvas->cr, from.x, from.y);
		if (most > least)
			cairo_line_to(canvas->cr, from.x, plot_at(plot, 0, most).y);
	}
}
