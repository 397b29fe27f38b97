#include "proto/table/writer.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "proto/table/table.h"

static char *format_exactly(char *text, double value)
{
	int length = 0;

	for (int digits = 15; digits <= 17; digits++) {
		length = snprintf(text, NUMBER_TEXT_MAX, "%.*g", digits, value);
		if (strtod(text, NULL) == value)
			break;
	}
	/* A program with a window runs in its user's locale. */
	if (strchr(text, ','))
		*strchr(text, ',') = '.';
	return text + length;
}

char *number_format(char text[NUMBER_TEXT_MAX], double value, int decimals)
{
	static const double powers[] = { 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9 };
	char digits[NUMBER_TEXT_MAX], *first = digits + sizeof(digits);

	if (decimals < 0 || !(fabs(value) * powers[decimals] < 9e15))
		return format_exactly(text, value);

	uint64_t units = (uint64_t)(int64_t)(fabs(value) * powers[decimals] + 0.5);

	if (value < 0 && units > 0)
		*text++ = '-';
	for (int place = 0; place < decimals; place++, units /= 10)
		*--first = (char)('0' + units % 10);
	if (decimals > 0)
		*--first = '.';
	do {
		*--first = (char)('0' + units % 10);
		units /= 10;
	} while (units > 0);
	return mempcpy(text, first, (size_t)(digits + sizeof(digits) - first));
}

static void write_json(struct row_writer *writer, const double *values)
{
	fputs(writer->rows ? ",\n{" : "[\n{", writer->stream);
	for (size_t i = 0; i < writer->count; i++) {
		char text[NUMBER_TEXT_MAX + 1] = "null";

		if (isfinite(values[i]))
			*number_format(text, values[i], writer->columns[i].decimals) = '\0';
		fprintf(writer->stream, "%s\"%s\":%s", i ? "," : "", writer->columns[i].name, text);
	}
	fputc('}', writer->stream);
}

static void write_csv(struct row_writer *writer, const double *values)
{
	char line[TABLE_COLUMNS_MAX * (NUMBER_TEXT_MAX + 1)], *at = line;

	for (size_t i = 0; i < writer->count && writer->rows == 0; i++)
		fprintf(writer->stream, "%s%c", writer->columns[i].name,
		        i + 1 < writer->count ? ',' : '\n');
	for (size_t i = 0; i < writer->count && i < TABLE_COLUMNS_MAX; i++) {
		if (isfinite(values[i]))
			at = number_format(at, values[i], writer->columns[i].decimals);
		*at++ = i + 1 < writer->count ? ',' : '\n';
	}
	fwrite_unlocked(line, 1, (size_t)(at - line), writer->stream);
}

void row_write(struct row_writer *writer, const double *values)
{
	if (writer->json)
		write_json(writer, values);
	else
		write_csv(writer, values);
	writer->rows++;
}

void row_writer_end(struct row_writer *writer)
{
	if (writer->json)
		fputs(writer->rows ? "\n]\n" : "[]\n", writer->stream);
}
