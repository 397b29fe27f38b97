/*
 * FreeXL reads past its buffers in damaged workbooks, and believes their sizes. So it runs in a
 * child with limits, which sends each cell down a pipe as a tag, a length and the text.
 */
#include <errno.h>
#include <fcntl.h>
#include <freexl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clients/files/phone/sheet.h"

enum {
	COLUMNS_MAX = 200,
	TEXT_SIZE = 256,
	CHILD_MAX_S = 10,
	CHILD_MAX_MIB = 512,
};

enum tag {
	TAG_SHEET,
	TAG_CELL,
	TAG_ROW_END,
};

static void send_text(FILE *out, enum tag tag, const char *text)
{
	const size_t length = text ? strnlen(text, TEXT_SIZE - 1) : 0;

	putc(tag, out);
	putc((int)length, out);
	fwrite(text ? text : "", 1, length, out);
}

static void send_cell(FILE *out, const void *book, unsigned row, unsigned short column)
{
	char number[G_ASCII_DTOSTR_BUF_SIZE];
	FreeXL_CellValue cell;

	if (freexl_get_cell_value(book, row, column, &cell) != FREEXL_OK ||
	    cell.type == FREEXL_CELL_NULL)
		send_text(out, TAG_CELL, "");
	else if (cell.type == FREEXL_CELL_INT)
		send_text(out, TAG_CELL,
		          g_ascii_dtostr(number, sizeof(number), cell.value.int_value));
	else if (cell.type == FREEXL_CELL_DOUBLE)
		send_text(out, TAG_CELL,
		          g_ascii_dtostr(number, sizeof(number), cell.value.double_value));
	else
		send_text(out, TAG_CELL, cell.value.text_value);
}

static void send_sheet(FILE *out, const void *book, unsigned short index)
{
	const char *name = NULL;
	unsigned short width = 0;
	unsigned height = 0;

	if (freexl_select_active_worksheet(book, index) != FREEXL_OK)
		return;
	freexl_get_worksheet_name(book, index, &name);
	freexl_worksheet_dimensions(book, &height, &width);
	width = MIN(width, COLUMNS_MAX);
	send_text(out, TAG_SHEET, name);
	for (unsigned row = 0; row < height && width > 1; row++) {
		for (unsigned short column = 0; column < width; column++)
			send_cell(out, book, row, column);
		send_text(out, TAG_ROW_END, "");
	}
}

static bool send_workbook(FILE *out, const char *path)
{
	const void *book = NULL;
	unsigned sheets = 0;

	signal(SIGALRM, SIG_DFL);
	alarm(CHILD_MAX_S);
	close(STDERR_FILENO);
	setrlimit(RLIMIT_CORE, &(struct rlimit){ 0 });
#ifndef __SANITIZE_ADDRESS__
	setrlimit(RLIMIT_DATA, &(struct rlimit){ CHILD_MAX_MIB << 20, CHILD_MAX_MIB << 20 });
#endif
	if (!out || freexl_open(path, &book) != FREEXL_OK ||
	    freexl_get_info(book, FREEXL_BIFF_SHEET_COUNT, &sheets) != FREEXL_OK)
		return false;
	for (unsigned i = 0; i < sheets; i++)
		send_sheet(out, book, (unsigned short)i);
	return fflush(out) == 0;
}

static bool take_row(struct sheet *sheet, char *const *cells, int count, struct problem *problem)
{
	if (count > 1 && strcmp(cells[0], "PAUSE") == 0)
		g_array_append_vals(sheet->findings->pauses_s,
		                    &(double){ g_ascii_strtod(cells[1], NULL) }, 1);
	if (sheet->cell_count > 0)
		return sheet_add_row(sheet, cells, count, problem);
	sheet_try_header(sheet, cells, count);
	return true;
}

static bool take_workbook(struct findings *findings, FILE *in, struct problem *problem)
{
	char name[TEXT_SIZE] = "", texts[COLUMNS_MAX + 1][TEXT_SIZE], *cells[COLUMNS_MAX];
	struct sheet sheet = { findings, name };
	int count = 0;
	bool ok = true;

	for (int tag, length; ok && (tag = getc(in)) != EOF && (length = getc(in)) != EOF;) {
		char *text = tag == TAG_SHEET ? name : texts[count];

		text[fread(text, 1, (size_t)length, in)] = '\0';
		ok = count_unpacked(findings, (size_t)length + 1, problem);
		if (tag == TAG_SHEET) {
			sheet = (struct sheet){ findings, name, .decimal_mark = '.' };
		} else if (tag == TAG_CELL && count < COLUMNS_MAX) {
			cells[count++] = text;
		} else if (tag == TAG_ROW_END) {
			ok = ok && take_row(&sheet, cells, count, problem);
			count = 0;
		}
	}
	return ok;
}

bool read_workbook(struct findings *findings, const char *path, struct problem *problem)
{
	int ends[2], status = EXIT_FAILURE;

	if (pipe2(ends, O_CLOEXEC) < 0)
		return problem_set(problem, "cannot read a workbook: %s", strerror(errno));

	const pid_t child = fork();

	if (child == 0) {
		close(ends[0]);
		_exit(send_workbook(fdopen(ends[1], "w"), path) ? EXIT_SUCCESS : EXIT_FAILURE);
	}

	FILE *in = child > 0 ? fdopen(ends[0], "r") : NULL;

	if (!in)
		problem_set(problem, "cannot read a workbook: %s", strerror(errno));
	close(ends[1]);

	const bool ok = in && take_workbook(findings, in, problem);

	if (in)
		fclose(in);
	else
		close(ends[0]);
	if (child > 0 && !ok)
		kill(child, SIGKILL);
	if (child > 0)
		waitpid(child, &status, 0);
	return ok && (status == 0 ||
	              problem_set(problem,
	                          "the .xls workbook is damaged or too large; use the app's CSV"));
}
