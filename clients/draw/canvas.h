/* Colours, text and the few marks that all pictures are made of. */
#pragma once

#include <cairo.h>

#include "clients/files/labels.h"
#include "daemon/core/neck/point.h"

struct colour {
	double red, green, blue;
};

enum {
	SERIES_COLOURS = 6
};

/* After Okabe and Ito, whose colours stay apart for colour-blind people. */
struct palette {
	struct colour paper, ink, muted, rule, wash, accent, warning;
	struct colour series[SERIES_COLOURS];
};

extern const struct palette light_palette, dark_palette;

struct rect {
	double x, y, width, height;
};

/* Release it after drawing. */
struct canvas {
	cairo_t *cr;
	const struct palette *palette;
	/* The size of plain text. Lines and margins follow it. */
	double em;
	struct arena arena;
};

void canvas_release(struct canvas *canvas);
void canvas_colour(struct canvas *canvas, struct colour colour, double opacity);
/* Strokes the path, with a width in ems. */
void canvas_stroke(struct canvas *canvas, struct colour colour, double width_em);
void canvas_line(struct canvas *canvas, struct point from, struct point to, struct colour colour,
                 double width_em);
void canvas_circle(struct canvas *canvas, struct point centre, double radius);
void canvas_dot(struct canvas *canvas, struct point centre, double radius, struct colour colour);
/* Each series has a dash of its own, so that colour is not all that tells them apart. */
void canvas_stroke_series(struct canvas *canvas, size_t series, double width_em);

struct text_style {
	/* In ems; 0 is 1. */
	double size;
	/* NULL is ink. */
	const struct colour *colour;
	bool bold;
	/* Which point of the text is placed: 0 is its left or top, and 1 its right or bottom. */
	double across, down;
	/* If set, it wraps at this width, or with `one_line` is cut short. */
	double width;
	bool one_line;
};

/* Plain text, never markup. Both return its width and height. */
struct point canvas_text(struct canvas *canvas, struct point place, const char *text,
                         struct text_style style);
struct point canvas_measure(struct canvas *canvas, const char *text, struct text_style style);
/* A key to some series, in rows from the top left. Returns its height. */
double canvas_legend(struct canvas *canvas, struct rect area, const char *const *names,
                     size_t count);

static inline struct point rect_at(struct rect rect, double across, double down)
{
	return (struct point){ rect.x + across * rect.width, rect.y + down * rect.height };
}

static inline struct rect rect_inset(struct rect rect, double left, double top, double right,
                                     double bottom)
{
	return (struct rect){ rect.x + left, rect.y + top, fmax(rect.width - left - right, 1),
		              fmax(rect.height - top - bottom, 1) };
}

/* One of several side by side, or above each other. */
static inline struct rect rect_column(struct rect rect, size_t index, size_t count)
{
	return (struct rect){ rect.x + rect.width * (double)index / (double)count, rect.y,
		              rect.width / (double)count, rect.height };
}

static inline struct rect rect_row(struct rect rect, size_t index, size_t count)
{
	return (struct rect){ rect.x, rect.y + rect.height * (double)index / (double)count,
		              rect.width, rect.height / (double)count };
}
