/*
 * Splits a row of CSV in place. libcsv cannot do this job: it must know the separator before it
 * starts, and the separator is only found by trying each on the header.
 */
#pragma once

#include <stddef.h>

enum {
	CELLS_MAX = 1024,
	CELLS_TOO_MANY = -1,
	CELLS_OPEN_QUOTE = -2
};

/*
 * Cells lose their quotes and outer blanks. With ' ' as the separator, any run of blanks divides.
 * Returns the number of cells or one of the errors above.
 */
int cells_split(char *row, char separator, char *cells[CELLS_MAX]);
