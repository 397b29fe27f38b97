#include "clients/draw/pages.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <string.h>

#include "build.h"

/* In points. */
#define WIDTH 595.0
#define HEIGHT 842.0
#define MARGIN 46.0
#define FOOT 28.0
#define EM 10.0
#define PIXELS_PER_POINT 2.0
/* cairo's limit for an image is 32767 pixels. */
#define LONG_PAGE 16000.0

enum {
	PARAGRAPH_MAX = 1500
};

static cairo_status_t write_bytes(void *stream, const unsigned char *bytes, unsigned size)
{
	/* new_file_commit() finds a failure, and knows its cause. */
	fwrite(bytes, 1, size, stream);
	return CAIRO_STATUS_SUCCESS;
}

static void begin_page(struct pages *pages)
{
	pages->number++;
	pages->rest = (struct rect){ MARGIN, MARGIN, WIDTH - 2 * MARGIN,
		                     (pages->format == PAGES_PDF ? HEIGHT : LONG_PAGE) -
		                             2 * MARGIN - FOOT };
}

bool pages_open(struct pages *pages, const char *path, struct problem *problem)
{
	const char *ending = strrchr(path, '.');

	*pages = (struct pages){ .canvas = { .palette = &light_palette, .em = EM } };
	if (ending && strcasecmp(ending, ".png") == 0)
		pages->format = PAGES_PNG;
	else if (ending && strcasecmp(ending, ".svg") == 0)
		pages->format = PAGES_SVG;
	else if (strcmp(path, "-") != 0 && (!ending || strcasecmp(ending, ".pdf") != 0))
		return problem_set(problem, "%s: the name must end in .pdf, .png or .svg", path);
	if (!new_file_open(&pages->file, path, problem))
		return false;
	if (pages->format == PAGES_PDF) {
		pages->surface = cairo_pdf_surface_create_for_stream(
			write_bytes, pages->file.stream, WIDTH, HEIGHT);
		cairo_pdf_surface_set_metadata(pages->surface, CAIRO_PDF_METADATA_CREATOR,
		                               "sensord " SENSORD_VERSION);
	} else {
		pages->surface = cairo_recording_surface_create(
			CAIRO_CONTENT_COLOR_ALPHA, &(cairo_rectangle_t){ 0, 0, WIDTH, LONG_PAGE });
	}

	cairo_font_options_t *options = cairo_font_options_create();

	pages->canvas.cr = cairo_create(pages->surface);
	cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
	cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
	cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
	cairo_set_font_options(pages->canvas.cr, options);
	cairo_font_options_destroy(options);
	begin_page(pages);
	return true;
}

/* Returns the page's height. */
static double end_page(struct pages *pages)
{
	struct canvas *canvas = &pages->canvas;
	const double top =
		pages->format == PAGES_PDF ? HEIGHT - MARGIN - FOOT + EM : pages->rest.y + EM;
	const struct text_style style = { 0.75, &canvas->palette->muted,
		                          .width = pages->rest.width - 4 * EM, .one_line = true };

	if (!pages->subject)
		return top + MARGIN / 2;
	canvas_line(canvas, (struct point){ MARGIN, top }, (struct point){ WIDTH - MARGIN, top },
	            canvas->palette->rule, 0.05);
	canvas_text(canvas, (struct point){ MARGIN, top + 0.4 * EM }, pages->subject, style);
	canvas_text(canvas, (struct point){ MARGIN, top + 1.5 * EM },
	            pages->small_print ? pages->small_print : "", style);
	if (pages->format == PAGES_PDF)
		canvas_text(canvas, (struct point){ WIDTH - MARGIN, top + 0.4 * EM },
		            arena_printf(&canvas->arena, "%d", pages->number),
		            (struct text_style){ 0.75, &canvas->palette->muted, .across = 1 });
	return top + MARGIN;
}

static cairo_status_t write_long_page(struct pages *pages, double height)
{
	const bool is_png = pages->format == PAGES_PNG;
	const double scale = is_png ? PIXELS_PER_POINT : 1;
	cairo_surface_t *surface =
		is_png ? cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(scale * WIDTH),
	                                            (int)(scale * height))
		       : cairo_svg_surface_create_for_stream(write_bytes, pages->file.stream, WIDTH,
	                                                     height);
	cairo_t *cr = cairo_create(surface);

	cairo_set_source_rgb(cr, 1, 1, 1);
	cairo_paint(cr);
	cairo_scale(cr, scale, scale);
	cairo_set_source_surface(cr, pages->surface, 0, 0);
	cairo_paint(cr);

	cairo_status_t status = cairo_status(cr);

	if (is_png && status == CAIRO_STATUS_SUCCESS)
		status =
			cairo_surface_write_to_png_stream(surface, write_bytes, pages->file.stream);
	cairo_destroy(cr);
	cairo_surface_finish(surface);
	cairo_surface_destroy(surface);
	return status;
}

bool pages_close(struct pages *pages, struct problem *problem)
{
	const double height = end_page(pages);
	cairo_status_t status =
		height > LONG_PAGE ? CAIRO_STATUS_INVALID_SIZE : cairo_status(pages->canvas.cr);

	cairo_destroy(pages->canvas.cr);
	if (pages->format != PAGES_PDF && status == CAIRO_STATUS_SUCCESS)
		status = write_long_page(pages, height);
	cairo_surface_finish(pages->surface);
	cairo_surface_destroy(pages->surface);
	canvas_release(&pages->canvas);
	if (status == CAIRO_STATUS_SUCCESS)
		return new_file_commit(&pages->file, problem);
	problem_set(problem, "cannot draw %s: %s", pages->file.path,
	            status == CAIRO_STATUS_INVALID_SIZE
	                    ? "it is too long for one picture; make a PDF"
	                    : cairo_status_to_string(status));
	new_file_abandon(&pages->file);
	return false;
}

void pages_need(struct pages *pages, double height)
{
	if (height <= pages->rest.height || pages->format != PAGES_PDF || pages->rest.y == MARGIN)
		return;
	end_page(pages);
	cairo_show_page(pages->canvas.cr);
	begin_page(pages);
}

struct rect pages_take(struct pages *pages, double height)
{
	pages_need(pages, height);

	const struct rect strip = { pages->rest.x, pages->rest.y, pages->rest.width, height };

	pages->rest.y += height;
	pages->rest.height -= height;
	return strip;
}

void pages_text(struct pages *pages, const char *text, struct text_style style)
{
	style.width = pages->rest.width;
	while (*text) {
		size_t length = strcspn(text, "\n");

		if (length > PARAGRAPH_MAX) {
			const char *space = memrchr(text + 1, ' ', PARAGRAPH_MAX);

			length = (size_t)((space ? space
			                         : g_utf8_find_prev_char(text,
			                                                 text + PARAGRAPH_MAX)) -
			                  text);
		}

		const char *paragraph =
			arena_printf(&pages->canvas.arena, "%.*s", (int)length, text);
		const struct rect strip =
			pages_take(pages, canvas_measure(&pages->canvas, paragraph, style).y);

		canvas_text(&pages->canvas, rect_at(strip, 0, 0), paragraph, style);
		text += length + (text[length] == '\n' || text[length] == ' ');
	}
}
