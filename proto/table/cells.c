#include "proto/table/cells.h"

#include <stdbool.h>
#include <string.h>

static bool is_blank(char c, char separator)
{
	return c == ' ' || (c == '\t' && separator != '\t');
}

/* Moves a quoted cell's text over its opening quote. Returns what follows the closing one. */
static char *unquote(char *cell, char **end)
{
	char *out = cell;

	for (char *in = cell + 1; *in; in++) {
		if (*in == '"' && *++in != '"') {
			*end = out;
			return in;
		}
		*out++ = *in;
	}
	return NULL;
}

int cells_split(char *row, char separator, char *cells[CELLS_MAX])
{
	for (int count = 0; count < CELLS_MAX;) {
		while (is_blank(*row, separator))
			row++;

		char *cell = row, *end = row;

		if (*row == '"' && !(row = unquote(cell, &end)))
			return CELLS_OPEN_QUOTE;

		char *next = strchrnul(row, separator);
		const bool last = !*next;

		if (end != row)
			memmove(end, row, (size_t)(next - row));
		end += next - row;
		while (end > cell && is_blank(end[-1], separator))
			end--;
		*end = '\0';
		while (is_blank(*cell, separator))
			cell++;
		cells[count++] = cell;
		if (last)
			return count;
		row = next + 1;
	}
	return CELLS_TOO_MANY;
}
