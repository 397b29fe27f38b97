/* A text file as lines, whatever its compression, encoding and line ends. */
#pragma once

#include <stddef.h>

#include "proto/common/problem.h"

enum {
	TEXT_LINE_MAX = 65536
};

/* Unpacked. A day at 200 Hz takes less than half of it. */
#define TEXT_SIZE_MAX_GIB 4

struct text;

/* The path "-" is standard input. Returns NULL on failure. */
struct text *text_open(const char *path, struct problem *problem);
void text_close(struct text **text);

/*
 * Returns 1 with a line, 0 at the end, or -1. The line is the caller's to change until the next
 * call. UTF-16 and UTF-32 come out as UTF-8; 8-bit code pages pass through, since only ASCII
 * carries meaning in a table.
 */
int text_line(struct text *text, char **line, struct problem *problem);

/* Of the line last returned, from 1. */
unsigned long text_line_number(const struct text *text);

/* A small file whole, as UTF-8; what is not Unicode is taken as Windows-1252. Free the result. */
char *text_read_all(const char *path, size_t size_max, struct problem *problem);
/* The start of a file that has just been opened. */
const char *text_peek(const struct text *text);
