#include "proto/table/header.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/table/cells.h"

/* Splits "# gx (rad/s)" into name and unit, in place. */
static char *split_heading(char *heading, char **unit)
{
	char *out = heading;

	/* Leaves out what is not ASCII: "m/s²" and "µT" then read alike in every code page. */
	for (const char *in = heading; *in; in++)
		if ((unsigned char)*in < 0x80 && !strchr(" #^)]'", *in))
			*out++ = *in;
	*out = '\0';
	*unit = heading + strcspn(heading, "([");
	if (**unit)
		*(*unit)++ = '\0';
	return heading;
}

static double factor_of(const struct table_column *column, const char *unit)
{
	if (!*unit || !column->units)
		return 1;
	for (const struct table_unit *known = column->units; known->name; known++)
		if (!strcasecmp(unit, known->name))
			return known->factor;
	return 0;
}

static void match(struct header *header, char *row, const struct table_column *columns,
                  size_t count)
{
	char *cells[CELLS_MAX];

	for (size_t i = 0; i < count; i++)
		header->cell[i] = -1;
	header->cell_count = cells_split(row, header->separator, cells);

	for (int cell = 0; cell < header->cell_count; cell++) {
		char *unit;
		const char *name = split_heading(cells[cell], &unit);

		for (size_t i = 0; i < count; i++) {
			if (strcasecmp(name, columns[i].name) != 0)
				continue;
			if (header->cell[i] >= 0)
				problem_set(&header->flaw, "the column %s stands twice", name);
			else
				header->required_found += columns[i].required;
			header->cell[i] = cell;
			header->factor[i] = factor_of(&columns[i], unit);
			if (header->factor[i] == 0)
				problem_set(&header->flaw,
				            "the column %s has the unknown unit \"%.20s\"; use %s",
				            name, unit, columns[i].units[0].name);
		}
	}
}

void header_read(struct header *header, const char *row, const struct table_column *columns,
                 size_t count)
{
	*header = (struct header){ 0 };
	for (const char *separator = ",;\t| "; *separator; separator++) {
		struct header trial = { .separator = *separator };
		char *copy = strdup(row + strspn(row, "#"));

		if (copy)
			match(&trial, copy, columns, count);
		free(copy);
		if (trial.required_found > header->required_found)
			*header = trial;
	}
}

bool header_check(const struct header *header, const struct table_column *columns, size_t count,
                  struct problem *problem)
{
	char missing[TABLE_COLUMNS_MAX * 16] = "";
	size_t length = 0;

	for (size_t i = 0; i < count; i++)
		if (columns[i].required && (!header->required_found || header->cell[i] < 0))
			length += (size_t)snprintf(missing + length, sizeof(missing) - length,
			                           "%s%.13s", length ? ", " : "", columns[i].name);
	if (!header->required_found)
		return problem_set(problem, "no header row names the columns %s", missing);
	if (length)
		return problem_set(problem, "the header has no column %s", missing);
	if (header->flaw.text[0])
		return problem_set(problem, "%s", header->flaw.text);
	return true;
}
