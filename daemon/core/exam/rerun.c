#include "daemon/core/exam/rerun.h"

#include <stdlib.h>

#include "daemon/core/exam/kind.h"
#include "daemon/core/exam/plan.h"

static bool is_sound(const Pb__ExamSetup *setup, struct problem *problem)
{
	const Pb__ExamPlan *plan = setup->plan;
	const struct exam_kind *kind = plan ? exam_kind_of(plan->kind) : NULL;
	bool sound = kind && setup->n_actions > 0 && plan->level >= 1 && plan->level <= LEVELS &&
	             plan->repeats >= 1 && plan->repeats * (plan->n_parts + 1) <= EXAM_TRIALS_MAX &&
	             (plan->n_parts > 0) == (kind->parts != NULL);

	for (size_t i = 0; sound && i < plan->n_parts; i++)
		sound = exam_part_find(kind, plan->parts[i]) >= 0;
	if (sound && plan->kind == EXAM_KIND_TRACING)
		sound = plan->shape && shape_check(plan->shape, problem);
	return sound || problem_set(problem, "the exam's plan is damaged, or from a newer sensord");
}

struct rerun *rerun_new(const Pb__ExamSetup *setup, struct problem *problem)
{
	if (!is_sound(setup, problem))
		return NULL;

	struct rerun *rerun = calloc(1, sizeof(*rerun));

	if (!rerun || (plan_device(setup->plan->kind) == DEVICE_WHEEL &&
	               !sweep_reserve(&rerun->wheel.sweep, SWEEP_LIVE_POINTS))) {
		problem_set(problem, "out of memory");
		rerun_free(&rerun);
		return NULL;
	}
	rerun->setup = setup;
	exam_init(&rerun->exam, setup->plan, &rerun->head, &rerun->wheel);
	if (!exam_act(&rerun->exam, setup->actions[rerun->actions_done++], problem))
		rerun_free(&rerun);
	return rerun;
}

void rerun_free(struct rerun **rerun)
{
	if (!*rerun)
		return;
	exam_release(&(*rerun)->exam);
	sweep_release(&(*rerun)->wheel.sweep);
	free(*rerun);
	*rerun = NULL;
}

static void act_before(struct rerun *rerun, uint64_t sequence)
{
	const Pb__ExamSetup *setup = rerun->setup;
	/* Where samples were lost, an action may find the exam in another state. */
	struct problem unused;

	while (rerun->actions_done < setup->n_actions &&
	       setup->actions[rerun->actions_done]->after_sequence < sequence)
		exam_act(&rerun->exam, setup->actions[rerun->actions_done++], &unused);
}

bool rerun_add(struct rerun *rerun, const Pb__Event *event)
{
	struct sample sample;

	act_before(rerun, event->sequence);
	if (rerun->exam.state != EXAM_STATE_RUNNING || !sample_value(event, &sample))
		return false;
	if (rerun->exam.kind->device == DEVICE_HEAD)
		head_update(&rerun->head, &sample);
	else
		wheel_update(&rerun->wheel, &sample);
	exam_follow(&rerun->exam);
	return true;
}

void rerun_finish(struct rerun *rerun)
{
	Pb__ExamAction interrupt = PB__EXAM_ACTION__INIT;
	struct problem unused;

	act_before(rerun, UINT64_MAX);
	interrupt.act = ACT_INTERRUPT;
	exam_act(&rerun->exam, &interrupt, &unused);
}
