/* Writes rows of numbers as CSV or as a JSON array of objects, much faster than printf. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* For `decimals`: as many digits as it takes to read the same double back. */
enum {
	DECIMALS_EXACT = -1,
	NUMBER_TEXT_MAX = 32
};

struct row_column {
	const char *name;
	int decimals;
};

struct row_writer {
	FILE *stream;
	const struct row_column *columns;
	size_t count;
	bool json;
	size_t rows;
};

/* The header comes with the first row. NaN is an empty cell, or null. */
void row_write(struct row_writer *writer, const double *values);
void row_writer_end(struct row_writer *writer);

/* As "%.*f" for up to nine decimals, but never "-0". Returns the end, which it does not mark. */
char *number_format(char text[NUMBER_TEXT_MAX], double value, int decimals);
