#include <string.h>

#include "daemon/core/exam/kind.h"

/* The time to take in an instruction. */
#define READING_S 1.5
#define DWELL_S 0.5
/* A spot that cannot settle on the target starts all the same. */
#define APPROACH_MAX_S 10.0

void exam_init(struct exam *exam, const Pb__ExamPlan *plan, struct head *head, struct wheel *wheel)
{
	exam_release(exam);
	exam->kind = exam_kind_of(plan->kind);
	exam->plan = plan;
	exam->head = head;
	exam->wheel = wheel;
	exam->slots = plan->repeats * (plan->n_parts ? (unsigned)plan->n_parts : 1);
}

void exam_release(struct exam *exam)
{
	arena_clear(&exam->arena);
	memset(exam, 0, sizeof(*exam));
}

bool exam_is_over(Pb__ExamState state)
{
	return state != EXAM_STATE_RUNNING && state != EXAM_STATE_PAUSED;
}

static void exam_instruct(struct exam *exam, const char *instruction, Pb__Sound sound)
{
	exam->instruction = instruction;
	exam->sound = sound;
	exam->step++;
}

void exam_enter(struct exam *exam, int phase, const char *instruction, Pb__Sound sound)
{
	exam->phase = phase;
	exam->phase_s = 0;
	exam->stillness = (struct stillness){ 0 };
	exam_instruct(exam, instruction, sound);
}

void exam_aim(struct exam *exam, struct point place_mm)
{
	exam->target.place_mm = place_mm;
	exam->cue = (struct cue){ CUE_STEER,
		                  { place_mm.x, place_mm.y },
		                  .spot_mm = { exam->head->spot.x_mm, exam->head->spot.y_mm } };
}

static void begin_approach(struct exam *exam)
{
	exam->measuring = false;
	exam->dwelt_s = 0;
	exam->screen_known |= exam->head->screen.width_mm > 0;
	exam->target.radius_mm = exam->plan->target_radius_mm;
	if (exam->trial_s > 0)
		exam->target.place_mm = exam->left_at_mm;
	if (exam->screen_known) {
		exam_enter(exam, 0, N_("Bring the spot into the ring"), SOUND_NONE);
		exam_aim(exam, exam->target.place_mm);
	} else {
		exam_enter(exam, 0, N_("Look at the middle of the screen, and hold still"),
		           SOUND_NONE);
		exam->cue = (struct cue){ CUE_POSE };
	}
}

static void approach(struct exam *exam, double dt_s)
{
	if (!exam->screen_known) {
		if (!stillness_add(&exam->stillness, exam->head->pose, dt_s) ||
		    exam->phase_s < READING_S)
			return;
		head_recentre(exam->head);
		exam->screen_known = true;
		begin_approach(exam);
		return;
	}
	exam_aim(exam, exam->target.place_mm);
	if (point_distance(exam_spot(exam), exam->target.place_mm) <= exam->target.radius_mm)
		exam->dwelt_s += dt_s;
	else if (exam->phase_s < APPROACH_MAX_S)
		exam->dwelt_s = 0;
	exam->measuring = exam->dwelt_s >= DWELL_S;
	exam->phase_s = exam->measuring ? 0 : exam->phase_s;
}

static void begin_trial(struct exam *exam, unsigned slot)
{
	const Pb__ExamPlan *plan = exam->plan;

	exam->slot = slot;
	exam->attempt++;
	exam->part =
		plan->n_parts ? exam_part_find(exam->kind, plan->parts[slot / plan->repeats]) : -1;
	exam->measuring = false;
	exam->started_s = exam->t_s;
	exam->trial_s = exam->progress = 0;
	exam->flags =
		exam->kind->on_screen && exam->head->screen.width_mm == 0 ? FLAG_SCREEN_ASSUMED : 0;
	exam->trace.count = 0;
	exam->trace.spacing_mm = 0;
	exam->curve = NULL;
	exam->target = (struct target){ 0 };
	memset(&exam->neck, 0, sizeof(exam->neck));
	exam->kind->begin(exam);
	if (exam->kind->on_screen)
		begin_approach(exam);
}

/* Keeps whatever was measured. It takes the place of earlier tries, unless they got further. */
static void keep_trial(struct exam *exam, unsigned flags)
{
	struct scores scores = { &exam->arena };

	if (exam->trial_s == 0 || exam->trial_count == EXAM_TRIALS_MAX)
		return;
	if (exam->kind->score)
		exam->kind->score(exam, &scores);
	else
		exam->kind->score_live(exam, &scores);
	exam->flags |= flags;
	exam->trial_s = 0;

	Pb__Trial *trial = ARENA_NEW(&exam->arena, trial);

	trial->number = exam->slot + 1;
	trial->part = (char *)(exam->part < 0 ? "" : exam->kind->parts[exam->part]);
	trial->start_s = exam->started_s;
	trial->end_s = exam->t_s;
	trial->n_flags = flag_names(&exam->arena, exam->flags, &trial->flags);
	trial->n_scores = scores.count;
	trial->scores = scores.items;
	trial->trace = exam->trace.count ? trace_message(&exam->arena, &exam->trace) : NULL;
	trial->curve = exam->curve;
	for (size_t i = 0; i < exam->trial_count; i++) {
		struct trial *earlier = &exam->trials[i];

		if (earlier->message->number != trial->number || earlier->message->replaced)
			continue;
		trial->replaced =
			exam->flags & FLAG_UNFINISHED && !(earlier->flags & FLAG_UNFINISHED);
		earlier->message->replaced = !trial->replaced;
	}
	exam->trials[exam->trial_count++] = (struct trial){ trial, exam->flags };
}

static void halt(struct exam *exam, Pb__ExamState state, const char *instruction)
{
	exam->state = state;
	exam->measuring = exam->outside = false;
	exam->target.radius_mm = 0;
	exam->cue = (struct cue){ CUE_NONE };
	exam_instruct(exam, instruction, state == EXAM_STATE_DONE ? SOUND_DONE : SOUND_NONE);
}

static void go_on(struct exam *exam)
{
	unsigned slot = 0;

	exam->filled[exam->slot] = true;
	while (slot < exam->slots && exam->filled[slot])
		slot++;
	if (slot < exam->slots && exam->trial_count < EXAM_TRIALS_MAX)
		begin_trial(exam, slot);
	else
		halt(exam, EXAM_STATE_DONE, N_("Done. Thank you"));
}

void exam_follow(struct exam *exam)
{
	if (exam->state != EXAM_STATE_RUNNING)
		return;

	const bool is_head = exam->kind->device == DEVICE_HEAD;
	const struct motion *motion = is_head ? &exam->head->motion : &exam->wheel->motion;
	const double dt_s = motion->step.broken ? 0 : motion->step.dt_s;

	exam->t_s += dt_s;
	exam->phase_s += dt_s;
	exam->outside = false;
	if (is_head && !exam->head->centred)
		return;
	if (exam->kind->on_screen && !exam->measuring) {
		approach(exam, dt_s);
		return;
	}
	if (exam->measuring) {
		exam->trial_s += dt_s;
		exam->flags |= is_head ? flags_of_quality(motion->sample.quality) : 0;
	}

	const bool complete = exam->kind->step(exam, dt_s);

	if (exam->kind->on_screen)
		trace_add(&exam->trace, exam->t_s, exam_spot(exam), exam->outside);
	exam->left_at_mm =
		exam->plan->kind == EXAM_KIND_PURSUIT ? exam->target.place_mm : exam_spot(exam);
	if (complete) {
		keep_trial(exam, 0);
		go_on(exam);
	}
}

bool exam_needs_pipeline(const struct exam *exam, Pb__Act act)
{
	return exam->state != EXAM_STATE_RUNNING &&
	       (act == ACT_START || act == ACT_RESUME || act == ACT_REPEAT);
}

bool exam_allows(const struct exam *exam, const Pb__ExamAction *action, struct problem *problem)
{
	const bool running = exam->state == EXAM_STATE_RUNNING;

	switch (action->act) {
	case ACT_START:
		return exam->state == EXAM_STATE_NONE || problem_set(problem, "the exam has begun");
	case ACT_RESUME:
		return exam->state == EXAM_STATE_PAUSED ||
		       problem_set(problem, "no exam is paused");
	case ACT_REPEAT:
		if (exam_is_over(exam->state) && exam->state != EXAM_STATE_DONE)
			return problem_set(problem, "there is no exam to repeat a trial of");
		if (exam->trial_count + exam->slots >= EXAM_TRIALS_MAX)
			return problem_set(problem,
			                   "an exam holds at most %d trials; start a new one",
			                   EXAM_TRIALS_MAX);
		return action->trial <= exam->slots ||
		       problem_set(problem, "the exam has only %u trials", exam->slots);
	case ACT_ABORT:
	case ACT_INTERRUPT:
	case ACT_UNPLUG:
		return !exam_is_over(exam->state) || problem_set(problem, "no exam is under way");
	case ACT_SWEEP_MARK:
	case ACT_SWEEP_END:
		return (running && exam->kind->device == DEVICE_WHEEL && exam->wheel->sweeping) ||
		       problem_set(problem, "no sweep is under way");
	default:
		return running || problem_set(problem, "no exam is running");
	}
}

static bool start_pipeline(struct exam *exam, const Pb__Pipeline *pipeline, struct problem *problem)
{
	if (!pipeline)
		return problem_set(problem, "the exam lacks the state of its pipeline");
	if (exam->kind->device == DEVICE_HEAD
	            ? !pipeline_start_head(pipeline, exam->head, problem)
	            : !pipeline_start_wheel(pipeline, exam->wheel, problem))
		return false;
	exam->state = EXAM_STATE_RUNNING;
	return true;
}

/* Without a number, the one under way; or the last, if this one has not begun. */
static void repeat(struct exam *exam, unsigned number)
{
	if (number == 0 && exam->trial_s == 0 && exam->trial_count > 0)
		number = exam->trials[exam->trial_count - 1].message->number;
	keep_trial(exam, FLAG_UNFINISHED);
	begin_trial(exam, number ? number - 1 : exam->slot);
}

static void perform(struct exam *exam, const Pb__ExamAction *action)
{
	const bool on_screen = exam->kind->on_screen;

	switch (action->act) {
	case ACT_START:
	case ACT_RESUME:
		if (on_screen && exam->trial_s > 0)
			begin_approach(exam);
		else
			begin_trial(exam, exam->slot);
		break;
	case ACT_REPEAT:
		repeat(exam, action->trial);
		break;
	case ACT_PAUSE:
		if (!on_screen)
			keep_trial(exam, FLAG_UNFINISHED);

		halt(exam, EXAM_STATE_PAUSED, N_("Paused"));
		break;
	case ACT_UNPLUG:
		keep_trial(exam, FLAG_UNFINISHED | FLAG_UNPLUGGED);
		exam->screen_known = false;
		halt(exam, EXAM_STATE_PAUSED, N_("Paused"));
		break;
	case ACT_NEXT:
		/* For these two, that is a proper way to end. */
		keep_trial(exam, exam->plan->kind == EXAM_KIND_REACH ||
		                                 exam->plan->kind == EXAM_KIND_SPINE
		                         ? 0
		                         : FLAG_UNFINISHED);
		go_on(exam);
		break;
	case ACT_ABORT:
	case ACT_INTERRUPT:
		keep_trial(exam, FLAG_UNFINISHED);
		halt(exam, action->act == ACT_ABORT ? EXAM_STATE_ABORTED : EXAM_STATE_INTERRUPTED,
		     N_("Stopped"));
		break;
	case ACT_RECENTRE:
		if (exam->kind->device != DEVICE_HEAD)
			break;
		head_recentre(exam->head);
		/* The jump is not the patient's. */
		if (on_screen)
			begin_approach(exam);
		break;
	default:
		if (exam->kind->device == DEVICE_WHEEL)
			wheel_act(exam->wheel,
			          SWEEP_ACTION_START + (action->act - ACT_SWEEP_START));
	}
}

bool exam_act(struct exam *exam, const Pb__ExamAction *action, struct problem *problem)
{
	if (!exam_allows(exam, action, problem) ||
	    (exam_needs_pipeline(exam, action->act) &&
	     !start_pipeline(exam, action->pipeline, problem)))
		return false;
	perform(exam, action);
	return true;
}
