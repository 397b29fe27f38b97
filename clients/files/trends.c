#include "clients/files/trends.h"

#include <math.h>
#include <string.h>

#include "clients/files/labels.h"

static struct trend *find(const struct trend_list *trends, const char *title,
                          const Pb__Score *score)
{
	for (struct trend *trend = trends->items; trend && trend < trends->items + trends->count;
	     trend++)
		if (strcmp(trend->score->name, score->name) == 0 &&
		    strcmp(trend->score->part, score->part) == 0 &&
		    strcmp(trend->exam_title, title) == 0)
			return trend;
	return NULL;
}

static void attach_references(struct trend *trend, const struct patient_record *patient,
                              const struct references *references)
{
	const int age = patient_age(patient, trend->points[trend->count - 1].exam->day);

	for (size_t i = 0; i < references->count; i++) {
		const struct reference *reference = &references->items[i];

		if (!reference_applies(reference, trend->kind, trend->score, patient->sex, age))
			continue;
		if (!isnan(reference->detectable_change))
			trend->error = reference;
		if (reference_is_band(reference) && (!*reference->sex || *patient->sex))
			trend->band = reference;
	}
}

struct trend_list trends_of(const struct chart *chart, const struct references *references,
                            struct arena *arena)
{
	struct trend_list trends = { 0 };
	size_t room = 0;

	for (size_t i = 0; i < chart->exams.count; i++) {
		const struct stored_exam *exam = &chart->exams.items[i];
		const Pb__ExamKind kind = exam->setup->plan->kind;
		const char *title = arena_printf(arena, "%s%s", exam_title(arena, exam->setup),
		                                 exam->setup->simulated ? _(" (simulated)") : "");

		for (size_t j = 0; exam->state == EXAM_STATE_DONE && !exam->setup->exercise &&
		                   j < exam->result->n_scores;
		     j++) {
			const Pb__Score *score = exam->result->scores[j];

			if (!score_is_headline(kind, score))
				continue;

			struct trend *trend = find(&trends, title, score);

			if (!trend) {
				trends.items = arena_grow(arena, trends.items, trends.count, &room,
				                          sizeof(*trend));
				trend = &trends.items[trends.count++];
				*trend = (struct trend){ title, kind, score };
			}
			trend->points = arena_grow(arena, trend->points, trend->count, &trend->room,
			                           sizeof(*trend->points));
			trend->points[trend->count++] = (struct trend_point){ exam, score->value };
		}
	}
	for (size_t i = 0; i < trends.count; i++)
		attach_references(&trends.items[i], &chart->patient, references);
	return trends;
}
