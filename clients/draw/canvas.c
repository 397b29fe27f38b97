#include "clients/draw/canvas.h"

#include <pango/pangocairo.h>

#define RGB(hex)                                                                       \
	{                                                                              \
		((hex) >> 16) / 255.0, ((hex) >> 8 & 255) / 255.0, ((hex)&255) / 255.0 \
	}

const struct palette light_palette = {
	RGB(0xffffff),
	RGB(0x1c2024),
	RGB(0x5c646c),
	RGB(0xd0d5da),
	RGB(0xe6ebf0),
	RGB(0x0072b2),
	RGB(0xd55e00),
	{ RGB(0x0072b2), RGB(0xd55e00), RGB(0x009e73), RGB(0xcc79a7), RGB(0xe69f00),
	  RGB(0x56b4e9) },
};

const struct palette dark_palette = {
	RGB(0x14171a),
	RGB(0xf4f6f8),
	RGB(0xa8b0b8),
	RGB(0x454d55),
	RGB(0x39424c),
	RGB(0x56b4e9),
	RGB(0xffa020),
	{ RGB(0x56b4e9), RGB(0xffa020), RGB(0x2fc79a), RGB(0xe09ac2), RGB(0xf0e442),
	  RGB(0xb0b8ff) },
};

void canvas_release(struct canvas *canvas)
{
	arena_clear(&canvas->arena);
}

void canvas_colour(struct canvas *canvas, struct colour colour, double opacity)
{
	cairo_set_source_rgba(canvas->cr, colour.red, colour.green, colour.blue, opacity);
}

void canvas_stroke(struct canvas *canvas, struct colour colour, double width_em)
{
	canvas_colour(canvas, colour, 1);
	cairo_set_line_width(canvas->cr, width_em * canvas->em);
	cairo_set_line_cap(canvas->cr, CAIRO_LINE_CAP_ROUND);
	cairo_set_line_join(canvas->cr, CAIRO_LINE_JOIN_ROUND);
	cairo_stroke(canvas->cr);
}

void canvas_line(struct canvas *canvas, struct point from, struct point to, struct colour colour,
                 double width_em)
{
	cairo_move_to(canvas->cr, from.x, from.y);
	cairo_line_to(canvas->cr, to.x, to.y);
	canvas_stroke(canvas, colour, width_em);
}

void canvas_circle(struct canvas *canvas, struct point centre, double radius)
{
	cairo_new_sub_path(canvas->cr);
	cairo_arc(canvas->cr, centre.x, centre.y, radius, 0, 2 * M_PI);
}

void canvas_dot(struct canvas *canvas, struct point centre, double radius, struct colour colour)
{
	canvas_circle(canvas, centre, radius);
	canvas_colour(canvas, colour, 1);
	cairo_fill(canvas->cr);
}

void canvas_stroke_series(struct canvas *canvas, size_t series, double width_em)
{
	const double dash[] = { (series % 3 == 1 ? 0.7 : 0.1) * canvas->em, 0.35 * canvas->em };

	cairo_set_dash(canvas->cr, dash, series % 3 ? 2 : 0, 0);
	canvas_stroke(canvas, canvas->palette->series[series % SERIES_COLOURS], width_em);
	cairo_set_dash(canvas->cr, NULL, 0, 0);
}

static PangoLayout *lay_out(struct canvas *canvas, const char *text, struct text_style style,
                            PangoRectangle *extent)
{
	PangoLayout *layout = pango_cairo_create_layout(canvas->cr);
	PangoFontDescription *font = pango_font_description_from_string("Noto Sans, Sans");

	pango_context_set_round_glyph_positions(pango_layout_get_context(layout), false);
	pango_font_description_set_absolute_size(font, (style.size > 0 ? style.size : 1) *
	                                                       canvas->em * PANGO_SCALE);
	pango_font_description_set_weight(font,
	                                  style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
	pango_layout_set_font_description(layout, font);
	pango_font_description_free(font);
	pango_layout_set_text(layout, text, -1);
	pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
	pango_layout_set_width(layout, style.width > 0 ? (int)(style.width * PANGO_SCALE) : -1);
	pango_layout_set_ellipsize(layout,
	                           style.one_line ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
	pango_layout_set_alignment(layout, style.across == 0.5 ? PANGO_ALIGN_CENTER
	                                   : style.across == 1 ? PANGO_ALIGN_RIGHT
	                                                       : PANGO_ALIGN_LEFT);
	pango_layout_get_extents(layout, NULL, extent);
	return layout;
}

struct point canvas_measure(struct canvas *canvas, const char *text, struct text_style style)
{
	PangoRectangle extent;

	g_object_unref(lay_out(canvas, text, style, &extent));
	return (struct point){ pango_units_to_double(extent.width),
		               pango_units_to_double(extent.height) };
}

struct point canvas_text(struct canvas *canvas, struct point place, const char *text,
                         struct text_style style)
{
	PangoRectangle extent;
	PangoLayout *layout = lay_out(canvas, text, style, &extent);
	const struct point size = { pango_units_to_double(extent.width),
		                    pango_units_to_double(extent.height) };

	canvas_colour(canvas, style.colour ? *style.colour : canvas->palette->ink, 1);
	cairo_move_to(canvas->cr, place.x - pango_units_to_double(extent.x) - style.across * size.x,
	              place.y - style.down * size.y);
	pango_cairo_show_layout(canvas->cr, layout);
	cairo_new_path(canvas->cr);
	g_object_unref(layout);
	return size;
}

double canvas_legend(struct canvas *canvas, struct rect area, const char *const *names,
                     size_t count)
{
	const struct text_style style = { 0.85, .down = 0.5 };
	const double em = canvas->em;
	struct point at = { area.x, area.y + 0.7 * em };

	for (size_t i = 0; i < count; i++) {
		const double width = 2.3 * em + canvas_measure(canvas, names[i], style).x;

		if (at.x > area.x && at.x + width > area.x + area.width)
			at = (struct point){ area.x, at.y + 1.3 * em };
		cairo_move_to(canvas->cr, at.x, at.y);
		cairo_rel_line_to(canvas->cr, 1.8 * em, 0);
		canvas_stroke_series(canvas, i, 0.2);
		canvas_text(canvas, (struct point){ at.x + 2.3 * em, at.y }, names[i], style);
		at.x += width + em;
	}
	return count ? at.y + 0.8 * em - area.y : 0;
}
