#include "proto/table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/table/cells.h"
#include "proto/table/header.h"
#include "proto/table/number.h"
#include "proto/table/text.h"

enum {
	EMPTY_ROWS_MAX = 1 << 21
}; /* More than a spreadsheet has. */

struct table {
	struct text *text;
	const struct table_column *columns;
	size_t count;
	struct header header;
	char decimal_mark;
	bool had_row;
	char *cells[CELLS_MAX];
	/* For a row with quotes, which may go on over several lines. */
	char joined[TEXT_LINE_MAX + 1], scratch[TEXT_LINE_MAX + 1];
};

static bool find_header(struct table *table, struct problem *problem)
{
	size_t required = 0;
	char *line;

	for (size_t i = 0; i < table->count; i++)
		required += table->columns[i].required;

	for (int row = 0; row <= TABLE_TITLE_ROWS_MAX; row++) {
		const int got = text_line(table->text, &line, problem);
		struct header header;

		if (got < 0)
			return false;
		if (got == 0 && row == 0)
			return problem_set(problem, "the file is empty");
		if (got == 0)
			break;
		header_read(&header, line, table->columns, table->count);
		if (header.required_found > table->header.required_found)
			table->header = header;
		if (header.required_found == required)
			break;
	}
	return header_check(&table->header, table->columns, table->count, problem);
}

struct table *table_open(const char *path, const struct table_column *columns, size_t count,
                         struct problem *problem)
{
	struct table *table = calloc(1, sizeof(*table));

	if (!table) {
		problem_set(problem, "out of memory");
		return NULL;
	}
	table->columns = columns;
	table->count = count;
	table->text = text_open(path, problem);
	if (!table->text || !find_header(table, problem))
		table_close(&table);
	return table;
}

void table_close(struct table **table)
{
	if (*table)
		text_close(&(*table)->text);
	free(*table);
	*table = NULL;
}

bool table_has(const struct table *table, size_t column)
{
	return table->header.cell[column] >= 0;
}

static int split_quoted(struct table *table, char *line, struct problem *problem)
{
	size_t length = 0;

	for (int lines = 0; lines < 100; lines++) {
		const size_t more = strlen(line);

		if (length + more > TEXT_LINE_MAX)
			break;
		memcpy(table->joined + length, line, more + 1);
		length += more;
		memcpy(table->scratch, table->joined, length + 1);

		const int count =
			cells_split(table->scratch, table->header.separator, table->cells);

		if (count != CELLS_OPEN_QUOTE)
			return count;
		if (text_line(table->text, &line, problem) <= 0)
			break;
	}
	return CELLS_OPEN_QUOTE;
}

/* Joined files repeat their header. */
static bool repeats_header(const struct table *table, int cell_count)
{
	struct header header;
	const int cell = table->header.cell[0];

	if (cell < 0 || cell >= cell_count)
		return false;
	header_read(&header, table->cells[cell], table->columns, 1);
	return header.required_found > 0;
}

/* Returns 1, 0 for a row to pass over, or -1. */
static int read_row(struct table *table, char *line, double *values, struct problem *problem)
{
	const struct header *header = &table->header;
	const unsigned long number = text_line_number(table->text);
	int count = strchr(line, '"') ? split_quoted(table, line, problem)
	                              : cells_split(line, header->separator, table->cells);

	if (count < 0) {
		problem_set(problem, "line %lu has %s", number,
		            count == CELLS_TOO_MANY ? "too many cells" : "a quote that never ends");
		return -1;
	}

	const int written = count;

	while (count > 0 && !*table->cells[count - 1])
		count--;
	if (count == 0 || *table->cells[0] == '#')
		return 0;
	if (count > header->cell_count) {
		problem_set(problem, "line %lu has %d cells, but the header has %d", number, count,
		            header->cell_count);
		return -1;
	}

	for (size_t i = 0; i < table->count; i++) {
		const int cell = header->cell[i];

		values[i] = NAN;
		if (cell >= written && table->columns[i].required) {
			problem_set(problem, "line %lu ends before the column %s", number,
			            table->columns[i].name);
			return -1;
		}
		if (cell < 0 || cell >= count)
			continue;
		if (!number_parse(table->cells[cell], &table->decimal_mark, &values[i])) {
			if (repeats_header(table, count))
				return 0;
			problem_set(problem, "line %lu, column %s: \"%.40s\" is not a number%s",
			            number, table->columns[i].name, table->cells[cell],
			            table->decimal_mark == ',' && strchr(table->cells[cell], '.')
			                    ? " with a decimal comma, like those before it"
			                    : "");
			return -1;
		}
		values[i] *= header->factor[i];
	}
	return 1;
}

int table_row(struct table *table, double *values, struct problem *problem)
{
	for (int empty = 0; empty < EMPTY_ROWS_MAX; empty++) {
		char *line;
		int got = text_line(table->text, &line, problem);

		if (got == 0 && !table->had_row) {
			problem_set(problem, "the table has a header but no rows");
			return -1;
		}
		if (got <= 0)
			return got;
		got = read_row(table, line, values, problem);
		if (got != 0) {
			table->had_row = true;
			return got;
		}
	}
	problem_set(problem, "more than %d empty rows in a run", EMPTY_ROWS_MAX);
	return -1;
}
