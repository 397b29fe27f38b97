#include "proto/table/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "proto/common/utf8.h"

enum {
	CHUNK_SIZE = 32768
};

struct text {
	gzFile file;
	bool converting;
	iconv_t converter;
	char raw[CHUNK_SIZE];
	size_t raw_size;
	uint64_t total_size;
	bool ended;

	/* UTF-8 takes at most one and a half times the room of UTF-16. */
	char buffer[TEXT_LINE_MAX + 2 * CHUNK_SIZE + 1];
	size_t start, end;
	bool after_cr;
	unsigned long line_number;
};

static bool read_raw(struct text *text, struct problem *problem)
{
	const int count = gzread(text->file, text->raw + text->raw_size,
	                         (unsigned)(CHUNK_SIZE - text->raw_size));
	int error = Z_OK;

	if (count <= 0)
		gzerror(text->file, &error);
	if (error == Z_ERRNO)
		return problem_set(problem, "%s", strerror(errno));
	if (error != Z_OK)
		return problem_set(problem, "the gzip data is %s",
		                   error == Z_BUF_ERROR ? "cut short" : "damaged");
	text->ended = count == 0;
	text->raw_size += (size_t)count;
	text->total_size += (uint64_t)count;
	if (text->total_size > (uint64_t)TEXT_SIZE_MAX_GIB << 30)
		return problem_set(problem, "larger than the limit of %d GiB", TEXT_SIZE_MAX_GIB);
	return true;
}

/* By the byte-order mark or, without one, by where the zero bytes of ASCII fall. */
static const char *wide_encoding(const char *raw, size_t size)
{
	if (size < 4)
		return NULL;
	if (!memcmp(raw, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (!memcmp(raw, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (!memcmp(raw, "\xff\xfe", 2) || (raw[0] && !raw[1] && raw[2] && !raw[3]))
		return "UTF-16LE";
	if (!memcmp(raw, "\xfe\xff", 2) || (!raw[0] && raw[1] && !raw[2] && raw[3]))
		return "UTF-16BE";
	return NULL;
}

static bool choose_encoding(struct text *text, struct problem *problem)
{
	const char *encoding = wide_encoding(text->raw, text->raw_size);

	if (text->raw_size >= 4 &&
	    (!memcmp(text->raw, "PK\3\4", 4) || !memcmp(text->raw, "\xd0\xcf\x11\xe0", 4)))
		return problem_set(problem, "this is a workbook or an archive; save it as CSV");
	if (!encoding)
		return true;
	text->converter = iconv_open("UTF-8", encoding);
	text->converting = (intptr_t)text->converter != -1;
	return text->converting || problem_set(problem, "cannot convert from %s", encoding);
}

static bool append_raw(struct text *text, struct problem *problem)
{
	char *in = text->raw, *out = text->buffer + text->end;
	size_t room = sizeof(text->buffer) - 1 - text->end;

	if (!text->converting) {
		memcpy(out, in, text->raw_size);
		text->end += text->raw_size;
		text->raw_size = 0;
		return true;
	}
	/* EINVAL is a character that the chunk cut in two: its rest comes with the next. */
	if (iconv(text->converter, &in, &text->raw_size, &out, &room) == (size_t)-1 &&
	    (errno != EINVAL || text->ended))
		return problem_set(problem, "the text's encoding is damaged after line %lu",
		                   text->line_number);
	memmove(text->raw, in, text->raw_size);
	text->end = (size_t)(out - text->buffer);
	return true;
}

static bool refill(struct text *text, struct problem *problem)
{
	text->end -= text->start;
	memmove(text->buffer, text->buffer + text->start, text->end);
	text->start = 0;
	if (!read_raw(text, problem) || !append_raw(text, problem))
		return false;
	text->buffer[text->end] = '\0';
	return true;
}

struct text *text_open(const char *path, struct problem *problem)
{
	struct text *text = calloc(1, sizeof(*text));

	if (text)
		text->file = strcmp(path, "-") ? gzopen(path, "rbe") : gzdopen(dup(0), "rb");
	if (!text || !text->file) {
		problem_set(problem, "%s", strerror(errno));
		goto fail;
	}
	if (!read_raw(text, problem) || !choose_encoding(text, problem) ||
	    !append_raw(text, problem))
		goto fail;
	while (!strncmp(text->buffer + text->start, "\xef\xbb\xbf", 3))
		text->start += 3;
	return text;

fail:
	text_close(&text);
	return NULL;
}

void text_close(struct text **text)
{
	if (!*text)
		return;
	if ((*text)->file)
		gzclose((*text)->file);
	if ((*text)->converting)
		iconv_close((*text)->converter);
	free(*text);
	*text = NULL;
}

int text_line(struct text *text, char **line, struct problem *problem)
{
	for (;;) {
		if (text->after_cr && text->start < text->end) {
			text->start += text->buffer[text->start] == '\n';
			text->after_cr = false;
		}

		char *start = text->buffer + text->start;
		/* Ctrl-Z is how old Windows programs end a file. */
		const size_t length = strcspn(start, "\r\n\x1a");
		const bool whole = text->start + length < text->end;

		if (length > TEXT_LINE_MAX) {
			problem_set(problem, "line %lu is longer than the limit of %d bytes",
			            text->line_number + 1, TEXT_LINE_MAX);
			return -1;
		}
		if (whole && !start[length]) {
			problem_set(problem, "line %lu holds binary data, not text",
			            text->line_number + 1);
			return -1;
		}
		if (whole || (text->ended && length > 0)) {
			text->after_cr = start[length] == '\r';
			text->start += length + whole;
			text->line_number++;
			start[length] = '\0';
			*line = start;
			return 1;
		}
		if (text->ended)
			return 0;
		if (!refill(text, problem))
			return -1;
	}
}

const char *text_peek(const struct text *text)
{
	return text->buffer + text->start;
}

unsigned long text_line_number(const struct text *text)
{
	return text->line_number;
}

/* Frees its argument. */
static char *from_windows(char *text)
{
	size_t left = strlen(text), room = 3 * left;
	char *converted = calloc(room + 1, 1), *in = text, *out = converted;
	iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");

	if ((intptr_t)converter != -1) {
		while (converted && iconv(converter, &in, &left, &out, &room) == (size_t)-1)
			*in = '?';
		iconv_close(converter);
	}
	free(text);
	return converted;
}

char *text_read_all(const char *path, size_t size_max, struct problem *problem)
{
	struct text *text = text_open(path, problem);
	char *all = text ? calloc(size_max + 1, 1) : NULL;
	bool ok = text && (all || problem_set(problem, "out of memory"));

	for (size_t size = 0; ok && all && !text->ended; ok = ok && refill(text, problem)) {
		const size_t more = text->end - text->start;

		if (size + more > size_max)
			ok = problem_set(problem, "larger than the limit of %zu KiB",
			                 size_max >> 10);
		else if (memchr(text->buffer + text->start, 0, more))
			ok = problem_set(problem, "holds binary data, not text");
		else
			memcpy(all + size, text->buffer + text->start, more);
		size += more;
		text->start = text->end;
	}
	text_close(&text);
	if (!ok || !all) {
		free(all);
		return NULL;
	}
	all[strcspn(all, "\x1a")] = '\0';
	all = utf8_valid(all) ? all : from_windows(all);
	if (!all)
		problem_set(problem, "out of memory");
	return all;
}
