#include <string.h>

#include "clients/draw/exam.h"
#include "daemon/core/exam/scores.h"

#define ROW_EM 1.42

enum {
	MAIN,
	RANGES,
	OTHER_PARTS,
	SEGMENTS,
	FRONTAL_SEGMENTS,
	MARKERS
};

static int table_for(const Pb__Score *score)
{
	if (strstr(score->name, "segment_"))
		return strstr(score->name, "frontal_") ? FRONTAL_SEGMENTS : SEGMENTS;
	if (strstr(score->name, "marker_"))
		return MARKERS;
	if (strstr(score->part, "_range"))
		return RANGES;
	return *score->part && strstr("cervical surface vertical forward sideways", score->part)
	               ? OTHER_PARTS
	               : MAIN;
}

/* Returns `room` if it is new and there is none for it. */
static size_t place_of(const char *text, const char **texts, size_t *count, size_t room)
{
	size_t i = 0;

	while (i < *count && strcmp(texts[i], text) != 0)
		i++;
	if (i == *count && i < room)
		texts[(*count)++] = text;
	return i;
}

static const char *cell_text(struct arena *arena, const Pb__Score *score, const Pb__Score *next)
{
	const char *text = score_text(arena, score->name, score->value, false);

	return next && strstr(next->name, "_sd_")
	               ? arena_printf(arena, "%s ± %.1f", text, next->value)
	               : text;
}

size_t score_tables(struct arena *arena, Pb__Score *const *scores, size_t count,
                    struct score_table **tables)
{
	static const char *const titles[TABLES_MAX] = { [RANGES] = N_("Range of motion"),
		                                        [SEGMENTS] = N_("Segment angles"),
		                                        [FRONTAL_SEGMENTS] =
		                                                N_("Frontal segment angles"),
		                                        [MARKERS] = N_("Marker times") };
	struct score_table *all = arena_array(arena, TABLES_MAX, sizeof(*all));
	size_t used = 0;

	/* The sides of all three planes come before what the planes have in common. */
	for (size_t i = 0; i < count; i++)
		if (strstr("left_deg right_deg forward_deg backward_deg", scores[i]->name) &&
		    *scores[i]->part)
			place_of(scores[i]->name, all[MAIN].names, &all[MAIN].row_count,
			         TABLE_ROWS_MAX);
	for (size_t i = 0; i < count; i++) {
		struct score_table *table = &all[table_for(scores[i])];

		if (strstr(scores[i]->name, "_sd_"))
			continue;

		const size_t row =
			place_of(scores[i]->name, table->names, &table->row_count, TABLE_ROWS_MAX);
		const size_t column = place_of(scores[i]->part, table->parts, &table->part_count,
		                               TABLE_PARTS_MAX);

		if (row < TABLE_ROWS_MAX && column < TABLE_PARTS_MAX)
			table->cells[row][column] =
				cell_text(arena, scores[i], i + 1 < count ? scores[i + 1] : NULL);
	}
	for (size_t i = 0; i < TABLES_MAX; i++) {
		all[i].title = titles[i] ? _(titles[i]) : "";
		if (all[i].row_count > 0)
			all[used++] = all[i];
	}
	*tables = all;
	return used;
}

static double heading_em(const struct score_table *table)
{
	if (strstr(table->parts[0], "_range"))
		return 1.8 * ROW_EM;
	return *table->title || *table->parts[table->part_count - 1] ? ROW_EM : 0;
}

double table_height(const struct canvas *canvas, const struct score_table *table)
{
	return (heading_em(table) + ROW_EM * (double)table->row_count) * canvas->em;
}

void draw_table(struct canvas *canvas, struct rect area, const struct score_table *table)
{
	const struct palette *palette = canvas->palette;
	const double em = canvas->em, top = area.y + heading_em(table) * em;
	const double column = fmin(6.5 * em, (area.width - 10 * em) / (double)table->part_count);
	const double label_width = area.width - column * (double)table->part_count;

	canvas_text(canvas, (struct point){ area.x, top - 0.1 * em }, table->title,
	            (struct text_style){ 0.9, .bold = true, .down = 1 });
	for (size_t j = 0; j < table->part_count; j++)
		canvas_text(canvas,
		            (struct point){ area.x + label_width + column * (double)(j + 1),
		                            top - 0.1 * em },
		            name_label(table->parts[j]),
		            (struct text_style){ 0.85, &palette->muted, .across = 1, .down = 1,
		                                 .width = column - 0.3 * em });
	for (size_t i = 0; i < table->row_count; i++) {
		const double y = top + ROW_EM * em * (double)i, middle = y + ROW_EM * em / 2;

		canvas_line(canvas, (struct point){ area.x, y },
		            (struct point){ area.x + area.width, y }, palette->rule, 0.04);
		canvas_text(canvas, (struct point){ area.x, middle },
		            score_label(&canvas->arena, table->names[i]),
		            (struct text_style){ 0.9, .down = 0.5, .width = label_width + em,
		                                 .one_line = true });
		for (size_t j = 0; j < table->part_count; j++)
			if (table->cells[i][j])
				canvas_text(canvas,
				            (struct point){ area.x + label_width +
				                                    column * (double)(j + 1),
				                            middle },
				            table->cells[i][j],
				            (struct text_style){ 0.9, .across = 1, .down = 0.5 });
	}
}
