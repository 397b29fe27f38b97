#include "proto/table/number.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "proto/common/array.h"

enum {
	EXACT_DIGITS_MAX = 15,
	NUMBER_LENGTH_MAX = 80
};

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/*
 * The usual "-12.345", several times faster than strtod and as exact: both sides of the one
 * division are whole numbers that a double holds.
 */
static bool parse_plain(const char *cell, char mark, double *value)
{
	static const double tens[EXACT_DIGITS_MAX + 1] = { 1e0,  1e1,  1e2,  1e3, 1e4,  1e5,
		                                           1e6,  1e7,  1e8,  1e9, 1e10, 1e11,
		                                           1e12, 1e13, 1e14, 1e15 };
	const bool negative = *cell == '-';
	const char *c = cell + negative;
	uint64_t whole = 0;
	int digits = 0, decimals = 0;

	for (; is_digit(*c); c++, digits++)
		whole = whole * 10 + (uint64_t)(*c - '0');
	if (mark && *c == mark)
		for (c++; is_digit(*c); c++, decimals++)
			whole = whole * 10 + (uint64_t)(*c - '0');
	if (*c || digits == 0 || digits + decimals > EXACT_DIGITS_MAX)
		return false;
	*value = (negative ? -(double)whole : (double)whole) / tens[decimals];
	return true;
}

static bool means_missing(const char *cell)
{
	static const char *const words[] = { "",     "nan",      "-nan",     "na", "n/a",
		                             "#n/a", "null",     "none",     "-",  "inf",
		                             "-inf", "infinity", "-infinity" };

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcasecmp(cell, words[i]))
			return true;
	return false;
}

/* Rewrites typographic signs in ASCII, and every kind of space or apostrophe as '_'. */
static bool to_ascii(const char *cell, char out[NUMBER_LENGTH_MAX])
{
	static const struct {
		const char *from;
		char to;
	} signs[] = {
		{ "\u2212", '-' }, { "\u2013", '-' }, { "\u00a0", '_' }, { "\u202f", '_' },
		{ "\u2019", '_' }, { "\xa0", '_' },   { " ", '_' },      { "'", '_' },
	};
	size_t length = 0;

	while (*cell) {
		size_t taken = 1;
		char c = *cell;

		for (size_t i = 0; i < ARRAY_SIZE(signs) && !is_digit(c); i++) {
			if (!strncmp(cell, signs[i].from, strlen(signs[i].from))) {
				c = signs[i].to;
				taken = strlen(signs[i].from);
			}
		}
		if (length == NUMBER_LENGTH_MAX - 1)
			return false;
		if (length > 0 || c != '_')
			out[length++] = c;
		cell += taken;
	}
	while (length > 0 && out[length - 1] == '_')
		length--;
	out[length] = '\0';
	return true;
}

/* The last mark is the decimal one, unless it stands twice. */
static char decimal_mark_of(const char *number)
{
	const char *last = NULL;

	for (const char *c = number; *c; c++)
		if (*c == '.' || *c == ',')
			last = c;
	if (!last || strchr(number, *last) != last)
		return '\0';
	return *last;
}

/* Drops the marks between thousands, which must really stand between thousands. */
static bool ungroup(char *number, char mark)
{
	const char *first = number + strspn(number, "+-");
	bool in_fraction = false;
	char *out = number;

	for (const char *c = number; *c; c++) {
		if (*c == mark) {
			in_fraction = true;
			*out++ = '.';
		} else if (!strchr(".,_", *c)) {
			*out++ = *c;
		} else if (in_fraction || c == first || *first == '0' ||
		           strspn(c + 1, "0123456789") != 3) {
			return false;
		}
	}
	*out = '\0';
	return true;
}

bool number_parse(const char *cell, char *mark, double *value)
{
	char number[NUMBER_LENGTH_MAX], *end;

	if (parse_plain(cell, *mark, value))
		return true;
	if (!to_ascii(cell, number))
		return false;
	if (means_missing(number)) {
		*value = NAN;
		return true;
	}
	if (number[strspn(number, "0123456789+-eE.,_")])
		return false;
	if (!*mark)
		*mark = decimal_mark_of(number);
	if (!ungroup(number, *mark))
		return false;
	*value = strtod(number, &end);
	return end != number && !*end;
}
