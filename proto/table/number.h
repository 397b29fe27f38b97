/* Numbers as spreadsheets and loggers write them, in any locale. */
#pragma once

#include <stdbool.h>

/*
 * Reads a whole cell. An empty one, "NaN" and the like give NaN. *mark is the file's decimal
 * mark, 0 until a number has shown it; after that the other mark can only group thousands.
 */
bool number_parse(const char *cell, char *mark, double *value);
