/* Inside the phone reader: rows of cells, from CSV, a workbook or JSON records. */
#pragma once

#include "clients/files/phone/series.h"

/* Starts zeroed but for the first two fields. */
struct sheet {
	struct findings *findings;
	/* Of the file, sheet or sensor. */
	const char *name;

	int cell_count, clocks[CLOCKS_MAX], simulated;
	struct {
		struct series *series;
		int cells[3];
	} takes[ROLES];
	char decimal_mark;
};

/* Whether this row names a time and three axes of any sensor. If so, it is the header from now on.
 */
bool sheet_try_header(struct sheet *sheet, char *const *cells, int count);
bool sheet_add_row(struct sheet *sheet, char *const *cells, int count, struct problem *problem);
