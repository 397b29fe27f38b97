#include "daemon/service/examiner.h"

#include <string.h>

#include "build.h"
#include "daemon/core/exam/plan.h"
#include "proto/common/log.h"
#include "proto/common/now.h"
#include "proto/common/translate.h"

#define EVENT_EVERY_S 0.1
#define SETUP_EVERY_S 2.0
#define BREAK_S 5.0

enum {
	ACTIONS_MAX = 400
};

enum detail {
	DETAIL_STATE,
	DETAIL_SETUP,
	DETAIL_RESULT
};

static struct stream *stream_of(const struct examiner *examiner)
{
	return examiner->calibrator->head->channel.stream;
}

static struct channel *channel_for(const struct examiner *examiner, Pb__ExamKind kind)
{
	return plan_device(kind) == DEVICE_WHEEL ? &examiner->calibrator->wheel->channel
	                                         : &examiner->calibrator->head->channel;
}

static uint64_t last_raw(const struct examiner *examiner)
{
	const bool is_wheel = examiner->channel->device.kind == WIRE_KIND_WHEEL;

	return stream_of(examiner)
	        ->histories[is_wheel ? TOPIC_RAW_WHEEL : TOPIC_RAW_HEAD]
	        .last_sequence;
}

static size_t queued(const struct examiner *examiner)
{
	return examiner->start ? examiner->start->protocol->n_exams - examiner->exams_begun : 0;
}

static bool is_running(const struct examiner *examiner, const struct channel *channel)
{
	return examiner->exam.state == EXAM_STATE_RUNNING && examiner->channel == channel;
}

bool examiner_busy(const struct examiner *examiner)
{
	return !exam_is_over(examiner->exam.state) || queued(examiner) > 0;
}

static Pb__Exam *describe(const struct examiner *examiner, enum detail detail, struct arena *arena)
{
	const Pb__Recorder *recorder = archive_recorder(examiner->archive, arena);
	Pb__ExamSetup *setup = examiner->setup;
	Pb__Exam *message = ARENA_NEW(arena, exam);

	exam_describe(&examiner->exam, arena, message);
	message->number = examiner->number;
	message->queued = (uint32_t)queued(examiner);
	message->sample_sequence = setup->spans[setup->n_spans - 1]->last_sequence;
	if (examiner->notice.text[0])
		message->notice = arena_text(arena, examiner->notice.text);
	else if (recorder->state != RECORDER_STATE_KEEPING_UP)
		message->notice = recorder->message;
	message->setup = detail >= DETAIL_SETUP ? setup : NULL;
	message->result = detail >= DETAIL_RESULT ? exam_result(&examiner->exam, arena) : NULL;
	return message;
}

Pb__Exam *examiner_state(const struct examiner *examiner, struct arena *arena)
{
	Pb__Exam *message = examiner->setup ? describe(examiner, DETAIL_RESULT, arena) : NULL;

	if (message)
		message->trace = trace_message(arena, &examiner->exam.trace);
	return message;
}

static void publish(struct examiner *examiner, enum detail detail)
{
	const struct exam *exam = &examiner->exam;
	struct stamp stamp = stamp_at(now_ns());
	struct arena arena = { 0 };

	stamp.quality = examiner->setup->simulated ? QUALITY_SIMULATED : 0;
	stream_publish(stream_of(examiner), TOPIC_EXAM, &stamp, describe(examiner, detail, &arena));
	arena_clear(&arena);
	examiner->told.t_s = exam->t_s;
	examiner->told.setup_s = detail >= DETAIL_SETUP ? exam->t_s : examiner->told.setup_s;
	examiner->told.step = exam->step;
	examiner->told.trial_count = exam->trial_count;
	if (detail == DETAIL_RESULT)
		examiner->calibrator->changed(examiner->calibrator->data);
}

/* After anything that may have ended the exam. */
static void settle(struct examiner *examiner)
{
	const Pb__ExamState state = examiner->exam.state;

	if (exam_is_over(state))
		log_line(LOG_INFO, "exam", "number %u %s", examiner->number,
		         state == EXAM_STATE_DONE ? "is done" : "was stopped");
	if (state == EXAM_STATE_ABORTED || state == EXAM_STATE_INTERRUPTED)
		examiner->start = NULL;
	examiner->next_ns =
		state != EXAM_STATE_DONE
			? 0
			: now_ns() +
				  (int64_t)(BREAK_S / examiner->channel->config->speed * NS_PER_S);
	publish(examiner, DETAIL_RESULT);
}

static bool is_ready(const struct examiner *examiner, Pb__ExamKind kind, struct problem *problem)
{
	const char *stale = examiner->calibrator->head->stale;

	if (calibrator_busy(examiner->calibrator))
		return problem_set(problem,
		                   "a calibration is under way; finish or cancel it first");
	if (!channel_check(channel_for(examiner, kind), problem))
		return false;
	return !stale || !plan_is_on_screen(kind) ||
	       problem_set(problem,
	                   "the screen's calibration is stale, because %s; check it, or calibrate "
	                   "it again",
	                   stale);
}

static void open_span(struct examiner *examiner)
{
	Pb__ExamSetup *setup = examiner->setup;
	Pb__Span *span = ARENA_NEW(&examiner->arena, span);

	span->last_sequence = last_raw(examiner);
	span->first_sequence = span->last_sequence + 1;
	setup->spans = arena_grow(&examiner->arena, setup->spans, setup->n_spans,
	                          &examiner->span_room, sizeof(void *));
	setup->spans[setup->n_spans++] = span;
}

static Pb__Pipeline *pipeline_now(struct examiner *examiner)
{
	const struct channel *channel = examiner->channel;

	examiner->setup->simulated |= channel->simulated;
	return channel->device.kind == WIRE_KIND_WHEEL
	               ? pipeline_of_wheel(&examiner->arena, examiner->exam.wheel,
	                                   channel->simulated)
	               : pipeline_of_head(&examiner->arena, examiner->exam.head,
	                                  channel->simulated);
}

static bool act(struct examiner *examiner, Pb__Act what, uint32_t trial, struct problem *problem)
{
	Pb__ExamSetup *setup = examiner->setup;
	Pb__ExamAction action = PB__EXAM_ACTION__INIT;
	const bool sets_going = exam_needs_pipeline(&examiner->exam, what);

	action.act = what;
	action.trial = trial;
	action.after_sequence = last_raw(examiner);
	if (!exam_allows(&examiner->exam, &action, problem) ||
	    (sets_going && !is_ready(examiner, setup->plan->kind, problem)))
		return false;
	if (setup->n_actions >= ACTIONS_MAX && what != ACT_ABORT && what != ACT_INTERRUPT &&
	    what != ACT_UNPLUG)
		return problem_set(problem, "an exam takes at most %d commands; start a new one",
		                   ACTIONS_MAX);
	action.pipeline = sets_going ? pipeline_now(examiner) : NULL;
	if (!exam_act(&examiner->exam, &action, problem))
		return false;
	if (sets_going) {
		laser_off(examiner->calibrator->laser);
		open_span(examiner);
		examiner->notice.text[0] = '\0';
	}
	setup->actions = arena_grow(&examiner->arena, setup->actions, setup->n_actions,
	                            &examiner->action_room, sizeof(void *));
	setup->actions[setup->n_actions++] = arena_copy(&examiner->arena, &action.base);
	settle(examiner);
	return true;
}

static void drop_exam(struct examiner *examiner)
{
	exam_release(&examiner->exam);
	arena_clear(&examiner->arena);
	examiner->setup = NULL;
	examiner->action_room = examiner->span_room = 0;
}

static Pb__ExamPlan *resolve(const struct examiner *examiner, const Pb__ExamStart *start,
                             size_t index, struct arena *arena, struct problem *problem)
{
	Pb__ExamPlan plan = *start->protocol->exams[index];

	plan.level = plan.level ? plan.level : start->level;
	return plan_resolve(arena, &plan, &examiner->calibrator->head->head.screen, problem);
}

static bool begin_next(struct examiner *examiner, struct problem *problem)
{
	const Pb__Protocol *protocol = examiner->start->protocol;
	struct arena arena = { 0 };
	Pb__ExamPlan *plan =
		resolve(examiner, examiner->start, examiner->exams_begun, &arena, problem);

	if (!plan || !is_ready(examiner, plan->kind, problem)) {
		arena_clear(&arena);
		return false;
	}
	drop_exam(examiner);
	examiner->arena = arena;
	examiner->channel = channel_for(examiner, plan->kind);
	examiner->exams_begun++;
	examiner->number++;

	Pb__ExamSetup *setup = ARENA_NEW(&examiner->arena, exam_setup);

	setup->plan = plan;
	setup->patient_id = stream_of(examiner)->patient_id;
	setup->protocol = arena_printf(&examiner->arena, "%.200s", protocol->name);
	setup->exercise = protocol->exercise;
	setup->start_wall_time_ns = clock_read_ns(CLOCK_REALTIME);
	setup->source = arena_text(&examiner->arena, examiner->channel->device.serial);
	setup->version = SENSORD_VERSION;
	examiner->setup = setup;
	exam_init(&examiner->exam, plan, &examiner->calibrator->head->head,
	          &examiner->calibrator->wheel->wheel);
	if (act(examiner, ACT_START, 0, problem))
		return true;
	drop_exam(examiner);
	examiner->start = NULL;
	return false;
}

bool examiner_select(struct examiner *examiner, uint32_t patient_id, struct problem *problem)
{
	struct head_channel *head = examiner->calibrator->head;
	struct wheel_channel *wheel = examiner->calibrator->wheel;

	if (patient_id == stream_of(examiner)->patient_id)
		return true;
	if (examiner_busy(examiner))
		return problem_set(problem, "an exam is under way; finish or abort it first");
	if (archive_forgot(examiner->archive, patient_id))
		return problem_set(problem, "patient %u has been erased", patient_id);
	if (patient_id && examiner->last_patient_id && patient_id != examiner->last_patient_id &&
	    head->head.screen.width_mm > 0 && !head->stale)
		head->stale = N_("there is a new patient");
	examiner->last_patient_id = patient_id ? patient_id : examiner->last_patient_id;
	stream_of(examiner)->patient_id = patient_id;
	drop_exam(examiner);
	wheel->refined = NULL;
	wheel->trail.count = 0;
	examiner->calibrator->changed(examiner->calibrator->data);
	return true;
}

void examiner_forget(struct examiner *examiner, uint32_t patient_id)
{
	struct problem unused;

	if (patient_id == 0 || patient_id != stream_of(examiner)->patient_id)
		return;
	drop_exam(examiner);
	examiner->start = NULL;
	examiner_select(examiner, 0, &unused);
}

/* So that no protocol fails half way for a mistake that was there from the start. */
static bool check_plans(const struct examiner *examiner, const Pb__ExamStart *start,
                        struct problem *problem)
{
	const size_t count = start->protocol ? start->protocol->n_exams : 0;
	struct arena arena = { 0 };
	bool ok = (count >= 1 && count <= PROTOCOL_EXAMS_MAX) ||
	          problem_set(problem, "a protocol has from 1 to %d exams", PROTOCOL_EXAMS_MAX);

	for (size_t i = 0; ok && i < count; i++) {
		ok = resolve(examiner, start, i, &arena, problem) != NULL;
		if (!ok && count > 1)
			problem_within(problem, arena_printf(&arena, "exam %zu", i + 1));
	}
	arena_clear(&arena);
	return ok;
}

bool examiner_start(struct examiner *examiner, const Pb__ExamStart *start, struct problem *problem)
{
	if (examiner_busy(examiner))
		return problem_set(problem, "an exam is under way; finish or abort it first");
	if (!check_plans(examiner, start, problem) ||
	    (start->patient_id && !examiner_select(examiner, start->patient_id, problem)))
		return false;
	for (size_t i = 0; i < start->protocol->n_exams; i++)
		if (!is_ready(examiner, start->protocol->exams[i]->kind, problem))
			return false;
	arena_clear(&examiner->protocol_arena);
	examiner->start = arena_copy(&examiner->protocol_arena, &start->base);
	examiner->exams_begun = 0;
	return begin_next(examiner, problem);
}

static bool control_break(struct examiner *examiner, Pb__Act what, struct problem *problem)
{
	if (what == ACT_RESUME || what == ACT_NEXT)
		return begin_next(examiner, problem);
	if (what == ACT_ABORT)
		examiner->start = NULL;
	examiner->next_ns = 0;
	problem_set(&examiner->notice, "%s",
	            what == ACT_PAUSE ? N_("the next exam waits until you resume") : "");
	publish(examiner, DETAIL_RESULT);
	return true;
}

bool examiner_control(struct examiner *examiner, Pb__Act what, uint32_t trial,
                      struct problem *problem)
{
	if (!examiner->setup)
		return problem_set(problem, "no exam is under way");
	if (examiner->exam.state == EXAM_STATE_DONE && queued(examiner) > 0 && what != ACT_REPEAT)
		return control_break(examiner, what, problem);
	return act(examiner, what, trial, problem);
}

void examiner_recentre(struct examiner *examiner)
{
	struct head_channel *head = examiner->calibrator->head;
	struct problem unused;

	if (is_running(examiner, &head->channel))
		act(examiner, ACT_RECENTRE, 0, &unused);
	else
		head_recentre(&head->head);
}

bool examiner_sweep(struct examiner *examiner, Pb__SweepAction action, struct problem *problem)
{
	struct wheel_channel *wheel = examiner->calibrator->wheel;

	if (!is_running(examiner, &wheel->channel))
		return wheel_channel_act(wheel, action, problem);
	if (!act(examiner, ACT_SWEEP_START + (action - SWEEP_ACTION_START), 0, problem))
		return false;
	wheel_channel_note(wheel, action);
	return true;
}

void examiner_follow(struct examiner *examiner, const struct channel *channel)
{
	examiner->followed = is_running(examiner, channel);
	if (examiner->followed)
		exam_follow(&examiner->exam);
}

void examiner_announce(struct examiner *examiner, const struct channel *channel)
{
	const struct exam *exam = &examiner->exam;

	if (!examiner->followed || channel != examiner->channel)
		return;
	examiner->setup->spans[examiner->setup->n_spans - 1]->last_sequence = last_raw(examiner);
	if (exam->trial_count != examiner->told.trial_count || exam->state != EXAM_STATE_RUNNING)
		settle(examiner);
	else if (exam->t_s - examiner->told.setup_s >= SETUP_EVERY_S)
		publish(examiner, DETAIL_SETUP);
	else if (exam->step != examiner->told.step ||
	         exam->t_s - examiner->told.t_s >= EVENT_EVERY_S)
		publish(examiner, DETAIL_STATE);
}

void examiner_interrupt(struct examiner *examiner, const struct channel *channel)
{
	struct problem unused;

	if (channel != examiner->channel || exam_is_over(examiner->exam.state) ||
	    examiner->setup->actions[examiner->setup->n_actions - 1]->act == ACT_UNPLUG)
		return;
	problem_set(&examiner->notice,
	            N_("the device was unplugged or fell silent; resume when it is back"));
	act(examiner, ACT_UNPLUG, 0, &unused);
}

struct cue examiner_cue(const struct examiner *examiner, const struct channel *channel)
{
	return is_running(examiner, channel) ? examiner->exam.cue : (struct cue){ CUE_NONE };
}

void examiner_check(struct examiner *examiner, int64_t time_ns)
{
	struct problem problem;

	if (queued(examiner) == 0 || examiner->next_ns == 0 || time_ns < examiner->next_ns ||
	    begin_next(examiner, &problem) || !examiner->setup)
		return;
	examiner->next_ns = 0;
	examiner->notice = problem;
	publish(examiner, DETAIL_RESULT);
}

void examiner_stop(struct examiner *examiner)
{
	struct problem unused;

	if (!exam_is_over(examiner->exam.state))
		act(examiner, ACT_INTERRUPT, 0, &unused);
	examiner->start = NULL;
}

void examiner_close(struct examiner *examiner)
{
	drop_exam(examiner);
	arena_clear(&examiner->protocol_arena);
}
