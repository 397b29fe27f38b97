/* A table of numbers whose columns are found by name; see docs/tables.md. */
#pragma once

#include <stddef.h>

#include "proto/common/problem.h"

enum {
	TABLE_COLUMNS_MAX = 24,
	TABLE_TITLE_ROWS_MAX = 1000
};

/* A unit that a heading may name, as in "gx (deg/s)". A list ends with an empty entry. */
struct table_unit {
	const char *name;
	double factor;
};

extern const struct table_unit table_time_units[];

struct table_column {
	const char *name;
	bool required;
	/* NULL if any unit in the heading is to be ignored. */
	const struct table_unit *units;
};

struct table;

/* Reads up to the header. `columns` must outlive the table. Returns NULL on failure. */
struct table *table_open(const char *path, const struct table_column *columns, size_t count,
                         struct problem *problem);
void table_close(struct table **table);

bool table_has(const struct table *table, size_t column);

/*
 * Returns 1 with a value for each column asked for, NaN where there is none; 0 at the end; or -1.
 * A table without any row is an error.
 */
int table_row(struct table *table, double *values, struct problem *problem);
