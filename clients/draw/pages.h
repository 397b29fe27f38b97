/* A4 pages that content flows down, saved as PDF; or one long page, as PNG or SVG. */
#pragma once

#include "clients/draw/canvas.h"
#include "proto/common/files.h"

struct pages {
	struct canvas canvas;
	/* What is left of the page. */
	struct rect rest;
	/* At the foot of each page; either may be NULL. */
	const char *subject, *small_print;

	struct new_file file;
	cairo_surface_t *surface;
	enum {
		PAGES_PDF,
		PAGES_PNG,
		PAGES_SVG
	} format;
	int number;
};

/* The name's ending gives the format. */
bool pages_open(struct pages *pages, const char *path, struct problem *problem);
bool pages_close(struct pages *pages, struct problem *problem);
/* Turns the page unless there is that much room. */
void pages_need(struct pages *pages, double height);
/* Takes a strip of the page. */
struct rect pages_take(struct pages *pages, double height);
/* Wrapped, and over several pages if need be. */
void pages_text(struct pages *pages, const char *text, struct text_style style);
