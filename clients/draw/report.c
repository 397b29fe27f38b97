#include "clients/draw/report.h"

#include <inttypes.h>

#include "clients/draw/exam.h"
#include "clients/draw/pages.h"
#include "clients/draw/walk.h"

enum {
	TRENDS_ACROSS = 2
};

struct report {
	struct pages pages;
	struct arena *arena;
	const struct patient_record *patient;
	const struct references *references;
	struct trend_list trends;
};

static void small_text(struct report *report, const char *text)
{
	pages_text(&report->pages, text, (struct text_style){ 0.82, &light_palette.muted });
}

static void space(struct report *report, double ems)
{
	pages_take(&report->pages,
	           fmin(ems * report->pages.canvas.em, fmax(report->pages.rest.height, 0)));
}

static const char *joined(struct arena *arena, const char *list, const char *separator,
                          const char *item)
{
	return arena_printf(arena, "%s%s%s", list, *list && *item ? separator : "", item);
}

static void write_head(struct report *report, const char *title, const char *when,
                       const struct exam_list *exams)
{
	const struct patient_record *patient = report->patient;
	struct arena *arena = report->arena;
	const char *name = *patient->name
	                           ? patient->name
	                           : arena_printf(arena, _("Patient %lld"), (long long)patient->id);
	const char *details =
		*patient->born ? arena_printf(arena, _("born %s"), patient->born) : "";
	bool simulated = false;

	for (size_t i = 0; i < exams->count; i++)
		simulated |= exams->items[i].setup->simulated;
	report->pages.subject = arena_printf(arena, "%s%s · %s",
	                                     simulated ? _("SIMULATED DATA · ") : "", when, name);
	report->pages.small_print =
		_("sensord measures and does not diagnose. It is not a certified medical device.");
	pages_text(&report->pages, arena_printf(arena, "%s · %s", title, when),
	           (struct text_style){ 1.1, &light_palette.accent, true });
	pages_text(&report->pages, name, (struct text_style){ 1.9, .bold = true });
	pages_text(&report->pages, joined(arena, details, " · ", patient->reference),
	           (struct text_style){ 1, &light_palette.muted });
	if (simulated)
		pages_text(&report->pages,
		           _("SIMULATED DATA: some or all of this was not measured on a person."),
		           (struct text_style){ 1, &light_palette.warning, true });
}

static void write_title(struct report *report, const struct stored_exam *exam)
{
	struct canvas *canvas = &report->pages.canvas;
	const struct rect strip = pages_take(&report->pages, 2.6 * canvas->em);
	const char *details =
		exam->started_s ? time_text(report->arena, exam->started_s, "%H:%M") : "";

	details = joined(report->arena, details, " · ", exam->setup->exercise ? _("exercise") : "");
	details =
		joined(report->arena, details, " · ", exam->setup->simulated ? _("simulated") : "");
	details = joined(report->arena, details, " · ",
	                 exam->state == EXAM_STATE_DONE ? "" : state_label(exam->state));
	canvas_text(canvas, rect_at(strip, 0, 0), exam_title(report->arena, exam->setup),
	            (struct text_style){ 1.3, .bold = true, .width = 0.62 * strip.width,
	                                 .one_line = true });
	canvas_text(canvas, rect_at(strip, 1, 0.18), details,
	            (struct text_style){ 0.9, &canvas->palette->muted, .across = 1 });
	canvas_line(canvas, rect_at(strip, 0, 0.76), rect_at(strip, 1, 0.76),
	            canvas->palette->accent, 0.1);
}

/* Two narrow tables share a strip. */
static void write_tables(struct report *report, const struct score_table *tables, size_t count)
{
	struct canvas *canvas = &report->pages.canvas;

	for (size_t i = 0; i < count; i++) {
		const bool narrow =
			tables[i].part_count <= 3 && (*tables[i].title || !*tables[i].parts[0]);
		const bool paired = narrow && i + 1 < count && tables[i + 1].part_count <= 3;
		const double height = fmax(table_height(canvas, &tables[i]),
		                           paired ? table_height(canvas, &tables[i + 1]) : 0);

		space(report, 0.8);

		const struct rect strip = pages_take(&report->pages, height);

		draw_table(canvas,
		           narrow ? rect_inset(strip, 0, 0, strip.width / 2 + canvas->em, 0)
		                  : strip,
		           &tables[i]);
		if (paired)
			draw_table(canvas, rect_inset(strip, strip.width / 2 + canvas->em, 0, 0, 0),
			           &tables[++i]);
	}
}

static void write_result(struct report *report, const struct stored_exam *exam)
{
	struct canvas *canvas = &report->pages.canvas;
	const Pb__ExamKind kind = exam->setup->plan->kind;
	const Pb__ExamResult *result = exam->result;
	struct score_table *tables;
	const size_t count = score_tables(report->arena, result->scores, result->n_scores, &tables);
	const bool beside = count > 0 && kind != EXAM_KIND_RANGE && kind != EXAM_KIND_SPINE &&
	                    kind != EXAM_KIND_WALK && tables->part_count <= 2;
	const double picture_em = kind == EXAM_KIND_RANGE                             ? 11
	                          : kind == EXAM_KIND_SPINE || kind == EXAM_KIND_WALK ? 26
	                                                                              : 15;
	const double height = count == 0 ? 0
	                                 : fmax(picture_em * canvas->em,
	                                        beside ? table_height(canvas, tables) : 0);
	const char *flags = "";

	space(report, 1.6);
	pages_need(&report->pages, height + 6 * canvas->em);
	write_title(report, exam);

	const struct rect strip = pages_take(&report->pages, height);
	const double table_width = beside ? (14 + 4 * (double)tables->part_count) * canvas->em : 0;

	if (count == 0)
		pages_text(&report->pages, _("Nothing was measured."), (struct text_style){ 0 });
	else
		draw_exam(canvas,
		          rect_inset(strip, 0, 0, beside ? table_width + 1.5 * canvas->em : 0, 0),
		          exam->setup, result);
	if (beside)
		draw_table(canvas, rect_inset(strip, strip.width - table_width, 0, 0, 0), tables);
	/* Marker times are for the exports. */
	write_tables(report, tables + beside, kind == EXAM_KIND_TRACING ? 0 : count - beside);
	space(report, 0.5);
	for (size_t i = 0; i < result->n_flags; i++)
		flags = joined(report->arena, flags, "; ", flag_label(result->flags[i]));
	if (*flags)
		pages_text(&report->pages,
		           arena_printf(report->arena, _("Read with care: %s."), flags),
		           (struct text_style){ 0.9, &light_palette.warning });
}

static void write_changes(struct report *report, const struct stored_exam *exam)
{
	for (size_t i = 0; i < report->trends.count; i++) {
		const struct trend *trend = &report->trends.items[i];
		const struct trend_point *earlier = NULL;

		for (const struct trend_point *point = trend->points;
		     point < trend->points + trend->count; point++) {
			if (strcmp(point->exam->day, exam->day) < 0)
				earlier = point;
			if (point->exam == exam && earlier)
				pages_text(&report->pages,
				           arena_printf(report->arena, _("%s, since %s: %s"),
				                        score_title(report->arena, trend->score),
				                        earlier->exam->day,
				                        change_text(report->arena, trend,
				                                    point->value - earlier->value)),
				           (struct text_style){ 0.9 });
		}
	}
}

static const char *figure_text(struct arena *arena, const struct reference *reference,
                               const char *name)
{
	if (!isnan(reference->mean))
		return arena_printf(arena, isnan(reference->sd) ? "%s" : "%s ± %.1f",
		                    score_text(arena, name, reference->mean, false), reference->sd);
	if (isnan(reference->low))
		return arena_printf(arena, _("up to %s"),
		                    score_text(arena, name, reference->high, false));
	if (isnan(reference->high))
		return arena_printf(arena, _("from %s"),
		                    score_text(arena, name, reference->low, false));
	return arena_printf(arena, _("%s to %s"), score_text(arena, name, reference->low, false),
	                    score_text(arena, name, reference->high, false));
}

static void write_reference(struct report *report, const struct reference *reference,
                            const char *name)
{
	struct arena *arena = report->arena;
	const char *source = joined(arena, reference->who, "; ", reference->source),
		   *label = score_label(arena, name);

	if (!isnan(reference->detectable_change))
		small_text(report, arena_printf(arena,
		                                _("A change of less than %s may be measurement "
		                                  "error, as found with %s (%s)."),
		                                score_text(arena, name,
		                                           reference->detectable_change, false),
		                                reference->device, source));
	else if (reference_is_band(reference))
		small_text(report, arena_printf(arena, _("%s, reference range: %s (%s)."), label,
		                                figure_text(arena, reference, name), source));
	else
		small_text(report,
		           arena_printf(
				   arena,
				   _("%s with %s, which is no normal range for sensord: %s (%s)."),
				   label, reference->device, figure_text(arena, reference, name),
				   source));
}

static void write_references(struct report *report, const struct stored_exam *exam)
{
	const int age = patient_age(report->patient, exam->day);

	for (size_t i = 0; i < report->references->count; i++)
		for (size_t j = 0; j < exam->result->n_scores; j++) {
			const struct reference *reference = &report->references->items[i];

			if (reference_applies(reference, exam->setup->plan->kind,
			                      exam->result->scores[j], report->patient->sex, age)) {
				write_reference(report, reference, exam->result->scores[j]->name);
				break;
			}
		}
}

static bool begin(struct report *report, const struct chart *chart,
                  const struct references *references, const char *path, struct problem *problem)
{
	if (!pages_open(&report->pages, path, problem))
		return false;
	report->arena = &report->pages.canvas.arena;
	report->patient = &chart->patient;
	report->references = references;
	report->trends = trends_of(chart, references, report->arena);
	return true;
}

bool report_visit(const struct chart *chart, const char *day, const struct references *references,
                  const char *path, struct problem *problem)
{
	const struct exam_list visit = exams_of_visit(&chart->exams, day);
	struct report report;

	if (visit.count == 0)
		return problem_set(problem, "patient %" PRId64 " has no exam on %s",
		                   chart->patient.id, day ? day : "any day");
	if (!begin(&report, chart, references, path, problem))
		return false;
	write_head(&report, _("Visit"), visit.items->day, &visit);
	for (const struct stored_exam *exam = visit.items; exam < visit.items + visit.count;
	     exam++) {
		write_result(&report, exam);
		write_changes(&report, exam);
		write_references(&report, exam);
		if (*exam->note)
			pages_text(&report.pages,
			           arena_printf(report.arena, _("Note: %s"), exam->note),
			           (struct text_style){ 0.9 });
	}
	return pages_close(&report.pages, problem);
}

static void write_sources(struct report *report)
{
	for (size_t i = 0; i < report->references->count; i++)
		for (size_t j = 0; j < report->trends.count; j++) {
			const struct reference *reference = &report->references->items[i];
			const struct trend *trend = &report->trends.items[j];

			if (trend->error == reference || trend->band == reference) {
				small_text(report, kind_label(trend->kind));
				write_reference(report, reference, trend->score->name);
				break;
			}
		}
	small_text(report, _("Changes are from the first exam to the last. Where no measurement "
	                     "error is given, it is not known, and a small change may be chance."));
}

bool report_progress(const struct chart *chart, const struct references *references,
                     const char *path, struct problem *problem)
{
	const struct exam_list *exams = &chart->exams;
	struct report report;
	struct rect strip = { 0 };

	if (!begin(&report, chart, references, path, problem))
		return false;

	struct canvas *canvas = &report.pages.canvas;

	write_head(&report, _("Progress"),
	           arena_printf(report.arena, _("%s to %s"), exams->items->day,
	                        exams->items[exams->count - 1].day),
	           exams);
	for (size_t i = 0; i < report.trends.count; i++) {
		if (i % TRENDS_ACROSS == 0)
			strip = pages_take(&report.pages, 13 * canvas->em);
		draw_trend(canvas,
		           rect_inset(rect_column(strip, i % TRENDS_ACROSS, TRENDS_ACROSS), 0,
		                      1.3 * canvas->em, canvas->em, 0),
		           &report.trends.items[i]);
	}
	space(&report, 1);
	if (report.trends.count == 0)
		pages_text(&report.pages, _("No assessment has been finished yet."),
		           (struct text_style){ 0 });
	write_sources(&report);
	return pages_close(&report.pages, problem);
}

bool report_exam(const struct stored_exam *exam, const char *path, struct problem *problem)
{
	struct report report = { .arena = &report.pages.canvas.arena };

	if (!pages_open(&report.pages, path, problem))
		return false;
	write_result(&report, exam);
	return pages_close(&report.pages, problem);
}

bool report_link(const struct new_link *link, const char *path, struct problem *problem)
{
	struct report report = { .arena = &report.pages.canvas.arena };
	struct pages *pages = &report.pages;

	if (!pages_open(pages, path, problem))
		return false;
	pages_text(pages, _("Record a walk with your phone"),
	           (struct text_style){ 2, .bold = true });
	space(&report, 1);
	pages_text(pages,
	           _("Point your phone's camera at this code, open the page, and follow its steps. "
	             "There is no app to install."),
	           (struct text_style){ 1.3 });
	draw_code(&pages->canvas, pages_take(pages, 30 * pages->canvas.em), link->url);
	pages_text(pages, link->url, (struct text_style){ 1.1 });
	space(&report, 1);
	pages_text(pages,
	           arena_printf(report.arena,
	                        link->link.patient_id
	                                ? _("This code is yours alone, so do not pass it on. It "
	                                    "works until %s.")
	                                : _("Nothing is stored. The code works until %s."),
	                        time_text(report.arena, link->link.expires_s, "%F")),
	           (struct text_style){ 1.3 });
	space(&report, 1);
	if (link->link.patient_id)
		small_text(&report,
		           arena_printf(report.arena,
		                        _("If you use the app Sensor Logger, its push URL is %s"),
		                        link->push_url));
	return pages_close(pages, problem);
}
