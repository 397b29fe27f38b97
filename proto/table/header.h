/* Recognises a table's header row, and with it the separator. */
#pragma once

#include "proto/table/table.h"

struct header {
	char separator;
	int cell_count;
	/* For each column asked for: its cell, or -1, and the factor to its unit. */
	int cell[TABLE_COLUMNS_MAX];
	double factor[TABLE_COLUMNS_MAX];
	size_t required_found;
	/* Set if a heading stands twice or names an unknown unit. */
	struct problem flaw;
};

/* Reads a row as a header, with whichever separator finds most of the required columns. */
void header_read(struct header *header, const char *row, const struct table_column *columns,
                 size_t count);

/* Checks that a header has every required column and no flaw. */
bool header_check(const struct header *header, const struct table_column *columns, size_t count,
                  struct problem *problem);
