#include "proto/table/text.h"

#include "clients/files/phone/sheet.h"
#include "proto/table/cells.h"
#include "proto/table/number.h"
#include "proto/table/table.h"

enum {
	JSON_BYTES_MAX = 128 << 20
};

bool count_unpacked(struct findings *findings, size_t bytes, struct problem *problem)
{
	findings->unpacked += bytes;
	return findings->unpacked <= findings->options->unpacked_max ||
	       problem_set(problem, "unpacked, it is larger than the limit of %zu MiB",
	                   findings->options->unpacked_max >> 20);
}

static char find_separator(struct sheet *sheet, const char *line)
{
	char *cells[CELLS_MAX];

	for (const char *separator = ",;\t| "; *separator; separator++) {
		g_autofree char *copy = g_strdup(line + strspn(line, "#"));

		if (sheet_try_header(sheet, cells, cells_split(copy, *separator, cells)))
			return *separator;
	}
	return 0;
}

/* A row of phyphox's meta/time.csv. */
static void note_pause(struct findings *findings, char *line)
{
	char *cells[CELLS_MAX], mark = 0;
	const char separator = line[strcspn(line, ",;\t")];
	double t_s;

	if (strstr(line, "PAUSE") && cells_split(line, separator, cells) > 1 &&
	    strcmp(cells[0], "PAUSE") == 0 && number_parse(cells[1], &mark, &t_s))
		g_array_append_val(findings->pauses_s, t_s);
}

static bool read_rows(struct findings *findings, struct text *text, const char *name,
                      struct problem *problem)
{
	struct sheet sheet = { findings, name };
	char *line, *cells[CELLS_MAX], separator = 0;
	int got;

	while ((got = text_line(text, &line, problem)) > 0) {
		if (!count_unpacked(findings, strlen(line) + 1, problem))
			return false;
		if (separator && *line != '#' &&
		    !sheet_add_row(&sheet, cells, cells_split(line, separator, cells), problem)) {
			g_autofree char *place =
				g_strdup_printf("line %lu", text_line_number(text));

			return problem_within(problem, place);
		}
		if (separator)
			continue;
		if (text_line_number(text) > TABLE_TITLE_ROWS_MAX)
			return true;
		separator = find_separator(&sheet, line);
		note_pause(findings, line);
	}
	return got == 0;
}

bool read_text(struct findings *findings, const char *path, const char *name,
               struct problem *problem)
{
	struct text *text = text_open(path, problem);
	const char *start = text ? text_peek(text) : "";

	start += strspn(start, " \t\r\n");

	const bool is_json =
		*start == '{' ||
		(*start == '[' && strchr("{]", start[1 + strspn(start + 1, " \t\r\n")]));
	bool ok = text && (is_json || read_rows(findings, text, name, problem));

	text_close(&text);
	if (ok && is_json) {
		char *all = text_read_all(
			path, MIN(JSON_BYTES_MAX, findings->options->unpacked_max), problem);

		ok = all && count_unpacked(findings, strlen(all), problem) &&
		     read_json(findings, all, name, problem);
		free(all);
	}
	return ok;
}
