/* An exam's state and result as messages. */
#include <string.h>

#include "daemon/core/exam/kind.h"
#include "daemon/core/motion/smooth.h"

static bool counts(const Pb__Trial *trial, const char *part)
{
	return !trial->replaced && (!part || strcmp(trial->part, part) == 0);
}

struct tally exam_tally(const struct exam *exam, const char *part, const char *name)
{
	struct tally tally = { 0 };

	for (size_t i = 0; i < exam->trial_count; i++) {
		const Pb__Trial *trial = exam->trials[i].message;

		if (counts(trial, part))
			tally_add(&tally, score_find(trial->scores, trial->n_scores, NULL, name));
	}
	return tally;
}

/* From kyphosis_deg to kyphosis_sd_deg. */
static char *spread_name(struct arena *arena, const char *name)
{
	const char *unit = strrchr(name, '_');

	return arena_printf(arena, "%.*s_sd%s", (int)(unit ? unit - name : (ptrdiff_t)strlen(name)),
	                    name, unit ? unit : "");
}

static void add_part(const struct exam *exam, const char *part, bool spread, struct scores *scores)
{
	const Pb__Trial *fullest = NULL;

	for (size_t i = 0; i < exam->trial_count; i++) {
		const Pb__Trial *trial = exam->trials[i].message;

		if (counts(trial, part) && (!fullest || trial->n_scores > fullest->n_scores))
			fullest = trial;
	}
	scores->part = part;
	for (size_t i = 0; fullest && i < fullest->n_scores; i++) {
		const char *name = fullest->scores[i]->name;
		const struct tally tally = exam_tally(exam, part, name);

		score_add(scores, name, tally_mean(&tally));
		if (spread && tally.count > 1)
			score_add(scores, spread_name(scores->arena, name), tally_sd(&tally));
	}
}

void exam_add_means(const struct exam *exam, bool spread, struct scores *scores)
{
	if (exam->plan->n_parts == 0)
		add_part(exam, "", spread, scores);
	for (size_t i = 0; i < exam->plan->n_parts; i++)
		add_part(exam, exam->plan->parts[i], spread, scores);
}

Pb__ExamResult *exam_result(const struct exam *exam, struct arena *arena)
{
	Pb__ExamResult *result = ARENA_NEW(arena, exam_result);
	struct scores scores = { arena };
	unsigned flags = 0;

	result->trials = arena_array(arena, exam->trial_count, sizeof(void *));
	for (size_t i = 0; i < exam->trial_count; i++) {
		result->trials[result->n_trials++] = exam->trials[i].message;
		flags |= exam->trials[i].message->replaced ? 0 : exam->trials[i].flags;
	}
	if (exam->kind->sum_up)
		exam->kind->sum_up(exam, &scores);
	else
		exam_add_means(exam, false, &scores);
	result->n_scores = scores.count;
	result->scores = scores.items;
	result->n_flags = flag_names(arena, flags, &result->flags);
	result->duration_s = exam->t_s;
	return result;
}

Pb__Target target_message(const struct target *target)
{
	Pb__Target message = PB__TARGET__INIT;

	message.x_mm = target->place_mm.x;
	message.y_mm = target->place_mm.y;
	message.radius_mm = target->radius_mm;
	return message;
}

void exam_describe(const struct exam *exam, struct arena *arena, Pb__Exam *message)
{
	struct scores scores = { arena };
	double done = exam->state == EXAM_STATE_DONE ? 0 : clamp(exam->progress, 0, 1);

	for (unsigned i = 0; i < exam->slots; i++)
		done += exam->filled[i] && (i != exam->slot || exam->state == EXAM_STATE_DONE);
	message->kind = exam->plan->kind;
	message->state = exam->state;
	message->instruction = (char *)exam->instruction;
	message->sound = exam->sound;
	message->step = exam->step;
	message->attempt = exam->attempt;
	message->trial = exam->slot + 1;
	message->trials = exam->slots;
	message->part = (char *)(exam->part < 0 ? "" : exam->kind->parts[exam->part]);
	message->measuring = exam->measuring;
	message->time_s = exam->t_s;
	message->progress = done / exam->slots;
	if (exam->target.radius_mm > 0) {
		message->target = ARENA_NEW(arena, target);
		*message->target = target_message(&exam->target);
	}
	if (exam->plan->kind == EXAM_KIND_TRACING)
		message->markers_reached = (uint32_t)exam->neck.tracing.scorer.markers_reached;
	if (exam->trial_s > 0 && exam->kind->score_live)
		exam->kind->score_live(exam, &scores);
	message->n_scores = scores.count;
	message->scores = scores.items;
}
