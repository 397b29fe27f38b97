/* Any exam's picture, its scores as tables, and a trend. */
#pragma once

#include "clients/draw/canvas.h"
#include "clients/files/trends.h"

void draw_exam(struct canvas *canvas, struct rect area, const Pb__ExamSetup *setup,
               const Pb__ExamResult *result);
void draw_trend(struct canvas *canvas, struct rect area, const struct trend *trend);
/* As "+3.2° (measurement error 6.8°)". */
const char *change_text(struct arena *arena, const struct trend *trend, double change);

enum {
	TABLE_PARTS_MAX = 8,
	TABLE_ROWS_MAX = 40,
	TABLES_MAX = 6
};

/* Scores with a row for each name and a column for each part. A missing cell is NULL. */
struct score_table {
	const char *title;
	const char *parts[TABLE_PARTS_MAX], *names[TABLE_ROWS_MAX],
		*cells[TABLE_ROWS_MAX][TABLE_PARTS_MAX];
	size_t part_count, row_count;
};

/* The main table comes first. Returns their number. */
size_t score_tables(struct arena *arena, Pb__Score *const *scores, size_t count,
                    struct score_table **tables);
double table_height(const struct canvas *canvas, const struct score_table *table);
/* From the top of the area down. */
void draw_table(struct canvas *canvas, struct rect area, const struct score_table *table);
