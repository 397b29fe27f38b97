#include "clients/draw/walk.h"

#include <qrencode.h>

#include "clients/draw/plot.h"

#define SHOWN_HZ 10.0

enum {
	AXES = 3,
	QUIET_MODULES = 4
};

static struct rect titled(struct canvas *canvas, struct rect area, const char *title)
{
	canvas_text(
		canvas, rect_at(area, 0, 0), title,
		(struct text_style){ 0.85, .bold = true, .width = area.width, .one_line = true });
	return rect_inset(area, 0, 1.3 * canvas->em, 0, 0.3 * canvas->em);
}

static void draw_signal(struct canvas *canvas, struct rect area, const Pb__Gait *gait)
{
	const double duration_s = gait->input->duration_s;
	float least = -1, most = 1;

	for (size_t i = 0; i < gait->n_outline_ms2; i++) {
		least = fminf(least, gait->outline_ms2[i]);
		most = fmaxf(most, gait->outline_ms2[i]);
	}

	const struct plot plot = plot_begin(
		canvas,
		titled(canvas, area, _("Vertical acceleration in m/s², with walking shaded")),
		(struct point){ 0, least }, (struct point){ duration_s, most }, " s");

	for (size_t i = 0; i < gait->n_bouts; i++) {
		const Pb__Bout *bout = gait->bouts[i];
		const double left = plot_at(&plot, bout->start_s, 0).x;

		cairo_rectangle(canvas->cr, left, plot.area.y,
		                plot_at(&plot, bout->end_s, 0).x - left, plot.area.height);
		canvas_colour(canvas, canvas->palette->series[2], 0.14);
		cairo_fill(canvas->cr);
		for (size_t j = 0;
		     j < bout->n_steps_s && plot.area.width / duration_s > canvas->em / 2; j++)
			canvas_dot(canvas, plot_at(&plot, bout->steps_s[j], plot.low.y),
			           0.13 * canvas->em, canvas->palette->ink);
	}
	plot_values(canvas, &plot, 0, gait->outline_step_s, gait->outline_ms2, gait->n_outline_ms2);
	canvas_stroke(canvas, canvas->palette->accent, 0.07);
}

static void draw_spectra(struct canvas *canvas, struct rect area, const Pb__Gait *gait)
{
	double most = 0;

	for (size_t i = 0; i < gait->n_spectra; i++)
		most = fmax(most, gait->spectra[i]->peak_ms2);
	for (size_t i = 0; i < gait->n_spectra; i++) {
		const Pb__Spectrum *spectrum = gait->spectra[i];
		const char *title = arena_printf(&canvas->arena,
		                                 strcmp(spectrum->axis, gait->strongest)
		                                         ? _("%s: %.2f Hz")
		                                         : _("%s: %.2f Hz, strongest"),
		                                 name_label(spectrum->axis), spectrum->peak_hz);
		const struct plot plot = plot_begin(
			canvas, titled(canvas, rect_column(area, i, gait->n_spectra), title),
			(struct point){ 0, 0 }, (struct point){ SHOWN_HZ, most }, " Hz");

		plot_values(
			canvas, &plot, 0, spectrum->step_hz, spectrum->amplitudes_ms2,
			MIN(spectrum->n_amplitudes_ms2, (size_t)(SHOWN_HZ / spectrum->step_hz)));
		canvas_stroke(canvas, canvas->palette->series[i % SERIES_COLOURS], 0.1);
		canvas_dot(canvas,
		           plot_at(&plot, fmin(spectrum->peak_hz, SHOWN_HZ), spectrum->peak_ms2),
		           0.2 * canvas->em, canvas->palette->ink);
	}
}

static void draw_shares(struct canvas *canvas, struct rect area, const Pb__Gait *gait)
{
	const Pb__Spectrum *first = gait->spectra[0];
	const char *title = arena_printf(
		&canvas->arena,
		_("Share of the components above %g of the peak, up to each frequency"), first->k);
	const struct rect below = titled(canvas, area, title);
	const struct plot plot = plot_begin(
		canvas, rect_inset(below, 0, 0, 7.5 * canvas->em, 0), (struct point){ 0, 0 },
		(struct point){ first->step_hz * (double)first->n_curve, 1 }, " Hz");
	const char *names[AXES];

	for (size_t i = 0; i < AXES; i++) {
		plot_values(canvas, &plot, 0, gait->spectra[i]->step_hz, gait->spectra[i]->curve,
		            gait->spectra[i]->n_curve);
		canvas_stroke_series(canvas, i, 0.13);
		names[i] = name_label(gait->spectra[i]->axis);
	}
	canvas_legend(canvas, rect_inset(below, below.width - 7.5 * canvas->em, 0, 0, 0), names,
	              AXES);
}

void draw_walk(struct canvas *canvas, struct rect area, const Pb__Gait *gait)
{
	draw_signal(canvas, rect_row(area, 0, 3), gait);
	if (gait->n_spectra < AXES)
		return;
	draw_spectra(canvas, rect_row(area, 1, 3), gait);
	draw_shares(canvas, rect_row(area, 2, 3), gait);
}

void draw_code(struct canvas *canvas, struct rect area, const char *text)
{
	QRcode *code = QRcode_encodeString(text, 0, QR_ECLEVEL_M, QR_MODE_8, true);

	if (!code)
		return;

	const int across = code->width + 2 * QUIET_MODULES;
	const double module = fmax(floor(fmin(area.width, area.height) / across), 1);
	const struct point corner = { round(area.x + (area.width - across * module) / 2),
		                      round(area.y + (area.height - across * module) / 2) };

	cairo_rectangle(canvas->cr, corner.x, corner.y, across * module, across * module);
	cairo_set_source_rgb(canvas->cr, 1, 1, 1);
	cairo_fill(canvas->cr);
	for (int row = 0; row < code->width; row++)
		for (int column = 0; column < code->width; column++)
			if (code->data[row * code->width + column] & 1)
				cairo_rectangle(
					canvas->cr, corner.x + (QUIET_MODULES + column) * module,
					corner.y + (QUIET_MODULES + row) * module, module, module);
	cairo_set_source_rgb(canvas->cr, 0, 0, 0);
	cairo_fill(canvas->cr);
	QRcode_free(code);
}
