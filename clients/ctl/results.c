#include "clients/ctl/results.h"

#include <inttypes.h>

#include "clients/ctl/live.h"
#include "clients/files/labels.h"
#include "clients/files/scores.h"

void print_padded(const char *text, int width)
{
	for (const char *at = text; *at; at = g_utf8_next_char(at), width--)
		printf("%.*s", (int)(g_utf8_next_char(at) - at),
		       g_unichar_iscntrl(g_utf8_get_char(at)) ? " " : at);
	printf("%*s", width > 0 ? width : 0, "");
}

void print_scores(struct arena *arena, const Pb__ExamResult *result, bool simulated,
                  bool with_details)
{
	for (size_t i = 0; i < result->n_scores; i++) {
		const Pb__Score *score = result->scores[i];

		if (!with_details && score_is_detail(score))
			continue;
		fputs("  ", stdout);
		print_padded(score_title(arena, score), 42);
		printf(" %s\n", score_text(arena, score->name, score->value, false));
	}
	for (size_t i = 0; i < result->n_flags; i++)
		printf("  Read with care: %s.\n", flag_label(result->flags[i]));
	if (simulated)
		puts("  Simulated: this was not measured on a person.");
}

static void print_trials(struct arena *arena, const Pb__ExamResult *result)
{
	for (size_t i = 0; i < result->n_trials; i++) {
		const Pb__Trial *trial = result->trials[i];

		printf("  trial %u%s%s", trial->number, *trial->part ? ", " : "", trial->part);
		if (trial->n_scores > 0)
			printf(": %s %s", score_label(arena, trial->scores[0]->name),
			       score_text(arena, trial->scores[0]->name, trial->scores[0]->value,
			                  false));
		for (size_t j = 0; j < trial->n_flags; j++)
			printf("; %s", trial->flags[j]);
		puts(trial->replaced ? "; replaced" : "");
	}
}

bool print_exam(struct ctl *ctl, const struct stored_exam *exam, bool with_details)
{
	if (ctl->json)
		return ctl_print_json(exam_to_json(exam, true));
	print_padded(exam_title(&ctl->arena, exam->setup), 0);
	printf(" (%s", state_label(exam->state));
	if (exam->id)
		printf("; exam %" PRId64, exam->id);
	printf("; %s)\n", time_text(&ctl->arena, exam->started_s, "%F %R"));
	print_scores(&ctl->arena, exam->result, exam->setup->simulated, with_details);
	if (with_details)
		print_trials(&ctl->arena, exam->result);
	if (*exam->note) {
		fputs("  Note: ", stdout);
		print_padded(exam->note, 0);
		putchar('\n');
	}
	return true;
}

void print_exam_state(const Pb__Exam *exam)
{
	printf("%s, %s, trial %u of %u, %3.0f %%: %s\n", kind_label(exam->kind),
	       state_label(exam->state), exam->trial, exam->trials, 100 * exam->progress,
	       exam->instruction);
}
