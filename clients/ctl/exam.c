/* Starting and steering exams. */

#include <string.h>

#include "clients/ctl/live.h"
#include "clients/ctl/results.h"
#include "clients/files/labels.h"
#include "clients/files/protocols.h"
#include "clients/files/shapes.h"
#include "daemon/core/exam/exam.h"
#include "daemon/core/exam/plan.h"
#include "proto/common/now.h"

#define STORING_NS (15 * NS_PER_S)

enum {
	WAIT_MS = 200
};

struct wishes {
	double patient, level, repeats, seed, duration_s, size_mm, width_mm, radius_mm;
	const char *parts, *shape;
	bool exercise;
};

static const char *parse(struct ctl *ctl, struct wishes *wishes)
{
	const struct option_spec options[] = {
		PATIENT_OPTION(&wishes->patient, "whose exam it is; else the selected patient's"),
		{ "level", "1|2|3", "difficulty; else the patient's own", .number = &wishes->level,
		  .low = 1, .high = 3, .whole = true },
		{ "parts", "A,B", "planes, directions or postures; see sensorctl(1)",
		  .text = &wishes->parts },
		{ "repeats", "N", "trials of each part", .number = &wishes->repeats, .low = 1,
		  .high = 12, .whole = true },
		{ "shape", "NAME|FILE.json", "to trace; see sensorctl shape list",
		  .text = &wishes->shape },
		{ "size", "MM", "of the shape's longer side", .number = &wishes->size_mm, .low = 10,
		  .high = 1e5 },
		{ "width", "MM", "of its corridor", .number = &wishes->width_mm, .low = 1,
		  .high = 5000 },
		{ "radius", "MM", "of the targets", .number = &wishes->radius_mm, .low = 1,
		  .high = 1000 },
		{ "duration", "SECONDS", "of a trial, or its limit", .number = &wishes->duration_s,
		  .low = 1, .high = 3600 },
		{ "seed", "N", "for the targets' path", .number = &wishes->seed, .low = 1,
		  .high = UINT32_MAX, .whole = true },
		{ "exercise", NULL, "keep it out of the trends", .flag = &wishes->exercise },
		{ 0 },
	};

	return ctl_parse(ctl, options, NULL)[0];
}

static bool is_file(const char *name)
{
	return strchr(name, '/') ||
	       (strlen(name) > 5 && strcasecmp(name + strlen(name) - 5, ".json") == 0);
}

static bool apply(struct ctl *ctl, const struct wishes *wishes, Pb__ExamPlan *plan)
{
	char *rest = wishes->parts ? arena_text(&ctl->arena, wishes->parts) : NULL;

	plan->level = wishes->level > 0 ? (uint32_t)wishes->level : plan->level;
	plan->repeats = wishes->repeats > 0 ? (uint32_t)wishes->repeats : plan->repeats;
	plan->seed = wishes->seed > 0 ? (uint32_t)wishes->seed : plan->seed;
	plan->duration_s = wishes->duration_s > 0 ? wishes->duration_s : plan->duration_s;
	plan->size_mm = wishes->size_mm > 0 ? wishes->size_mm : plan->size_mm;
	plan->width_mm = wishes->width_mm > 0 ? wishes->width_mm : plan->width_mm;
	plan->target_radius_mm = wishes->radius_mm > 0 ? wishes->radius_mm : plan->target_radius_mm;
	if (rest) {
		plan->parts = arena_array(&ctl->arena, strlen(rest) + 1, sizeof(char *));
		for (plan->n_parts = 0; (plan->parts[plan->n_parts] = strtok_r(rest, ", ", &rest));)
			plan->n_parts++;
	}
	if (!wishes->shape)
		return true;
	plan->shape = is_file(wishes->shape)
	                      ? shape_file_read(&ctl->arena, wishes->shape, &ctl->problem)
	                      : ARENA_NEW(&ctl->arena, shape);
	if (!is_file(wishes->shape))
		plan->shape->name = arena_text(&ctl->arena, wishes->shape);
	return plan->shape != NULL;
}

static Pb__Protocol *choose(struct ctl *ctl, const char *what, int64_t patient_id)
{
	const int kind = enum_value(&pb__exam_kind__descriptor, what);
	struct protocol_list protocols;

	if (kind > 0) {
		Pb__ExamPlan *plan = ARENA_NEW(&ctl->arena, exam_plan);

		plan->kind = kind;
		return protocol_of(&ctl->arena, plan);
	}
	if (is_file(what))
		return protocol_file_read(&ctl->arena, what, &ctl->problem);
	if (!protocols_find(ctl->store, patient_id, &ctl->arena, &protocols, &ctl->problem))
		return NULL;
	for (size_t i = 0; i < protocols.count; i++)
		if (strcasecmp(protocols.items[i]->name, what) == 0)
			return protocols.items[i];
	problem_set(&ctl->problem,
	            "there is no exam or protocol \"%.40s\"; see sensorctl exam start --help",
	            what);
	return NULL;
}

static int64_t selected_patient(struct ctl *ctl)
{
	const Pb__Reply *reply = ctl_ask(ctl, PB__REQUEST__COMMAND_GET_STATUS);

	return reply ? reply->status->patient_id : 0;
}

static const Pb__Reply *start(struct ctl *ctl, const char *what, const struct wishes *wishes)
{
	const int64_t patient_id =
		wishes->patient > 0 ? (int64_t)wishes->patient : selected_patient(ctl);
	Pb__Protocol *protocol =
		ctl_store_if_any(ctl) || !ctl->database ? choose(ctl, what, patient_id) : NULL;
	Pb__Request request = PB__REQUEST__INIT;

	for (size_t i = 0; protocol && i < protocol->n_exams; i++)
		if (!apply(ctl, wishes, protocol->exams[i]))
			return NULL;
	if (!protocol)
		return NULL;
	protocol->exercise |= wishes->exercise;
	request.command_case = PB__REQUEST__COMMAND_START_EXAM;
	request.start_exam =
		protocol_prepare(ctl->store, patient_id, protocol, &ctl->arena, &ctl->problem);

	const Pb__Reply *reply = request.start_exam ? ctl_call(ctl, &request) : NULL;

	if (reply && *reply->exam->notice)
		fprintf(stderr, "sensorctl: warning: %s\n", reply->exam->notice);
	return reply;
}

static bool print_reply(const struct ctl *ctl, const Pb__Reply *reply)
{
	if (reply && ctl->json)
		ctl_print_json(message_to_json(&reply->exam->base));
	else if (reply)
		print_exam_state(reply->exam);
	return reply != NULL;
}

static bool run_start(struct ctl *ctl)
{
	struct wishes wishes = { 0 };
	const char *what = parse(ctl, &wishes);

	return print_reply(ctl, start(ctl, what, &wishes));
}

static const Pb__Reply *control(struct ctl *ctl, Pb__Act act, uint32_t trial)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__ExamAction action = PB__EXAM_ACTION__INIT;

	action.act = act;
	action.trial = trial;
	request.command_case = PB__REQUEST__COMMAND_CONTROL_EXAM;
	request.control_exam = &action;
	return ctl_call(ctl, &request);
}

static bool run_control(struct ctl *ctl)
{
	const char *trial = ctl_parse(ctl, NULL, NULL)[0];
	const int act = enum_value(&pb__act__descriptor, strchr(ctl->command->name, ' ') + 1);

	return print_reply(ctl, control(ctl, act, trial ? (uint32_t)ctl_id(ctl, trial) : 0));
}

struct following {
	struct ctl *ctl;
	uint64_t instance_id, sequence;
	uint32_t first_number, step;
	bool ended;
	/* The exams that have ended, until they are on disk and so have ids. */
	struct stored_exam exams[PROTOCOL_EXAMS_MAX];
	size_t count;
};

static void take(void *data, enum topic topic, const Pb__Event *event, ProtobufCBinaryData encoded)
{
	struct following *following = data;
	struct arena *arena = &following->ctl->arena;
	const Pb__Exam *exam = event->payload_case == PB__EVENT__PAYLOAD_EXAM ? event->exam : NULL;

	(void)topic;
	(void)encoded;
	if (following->ended || event->sequence <= following->sequence)
		return;
	following->sequence = event->sequence;
	if (!exam || exam->number - following->first_number >= PROTOCOL_EXAMS_MAX)
		return;
	if (exam->step != following->step && !following->ctl->json)
		print_exam_state(exam);
	fflush(stdout);
	following->step = exam->step;
	if (!exam_is_over(exam->state) || !exam->result)
		return;

	const int64_t started_s = exam->setup->start_wall_time_ns / NS_PER_S;

	following->count = exam->number - following->first_number + 1;
	following->exams[following->count - 1] =
		(struct stored_exam){ 0,
		                      exam->setup->patient_id,
		                      started_s,
		                      exam->state,
		                      time_text(arena, started_s, "%F"),
		                      "",
		                      arena_copy(arena, &exam->setup->base),
		                      arena_copy(arena, &exam->result->base) };
	following->ended = exam->queued == 0;
}

/* Returns when the last exam has ended and is on disk, or nothing is recording it. */
static bool follow(struct ctl *ctl, struct following *following)
{
	int64_t deadline_ns = INT64_MAX;
	bool aborted = false;

	while (now_ns() < deadline_ns) {
		const struct sensord_event *event;
		const int got = sensord_next(ctl->client, &event, WAIT_MS);
		const Pb__Event *message = got > 0 ? client_message(ctl->client) : NULL;
		const struct recall missed = { following->instance_id, TOPIC_EXAM,
			                       following->sequence + 1 };

		if (ctl_interrupted() && !aborted && !following->ended) {
			aborted = true;
			control(ctl, ACT_ABORT, 0);
		}
		if (got > 0 && !message && event->link.state != SENSORD_LINK_UP &&
		    event->link.state != SENSORD_LINK_SILENT)
			return following->ended ||
			       problem_set(&ctl->problem, "the exam was interrupted: %s",
			                   event->link.message);
		if (!message)
			continue;

		const Pb__Status *status =
			message->payload_case == PB__EVENT__PAYLOAD_STATUS ? message->status : NULL;

		if (status || message->sequence > following->sequence + 1)
			client_recall(ctl->client, &missed, take, following, &ctl->problem);
		else
			take(following, TOPIC_EXAM, message, (ProtobufCBinaryData){ 0 });
		if (following->ended && deadline_ns == INT64_MAX)
			deadline_ns = now_ns() + STORING_NS;
		if (status && following->ended &&
		    (status->recorder->state == RECORDER_STATE_ABSENT ||
		     status->recorder->state == RECORDER_STATE_FAILING ||
		     status->recorder->exam_sequence >= following->sequence))
			break;
		if (status && !following->ended && !status->examining)
			return problem_set(&ctl->problem,
			                   "the exam was dropped, because its patient was erased");
	}
	return true;
}

static bool run_run(struct ctl *ctl)
{
	struct wishes wishes = { 0 };
	const char *what = parse(ctl, &wishes);
	const Pb__Reply *reply = start(ctl, what, &wishes);

	if (!reply)
		return false;

	struct following following = { ctl, reply->instance_id,
		                       .first_number = reply->exam->number };

	ctl_catch_signals();
	if (sensord_subscribe(ctl->client, "exam") < 0 ||
	    sensord_subscribe(ctl->client, "status") < 0)
		return problem_set(&ctl->problem, "%s", sensord_error(ctl->client));
	if (!follow(ctl, &following))
		return false;
	for (size_t i = 0; i < following.count; i++) {
		struct stored_exam *exam = &following.exams[i];

		exam->id = ctl->store ? exam_id_of(ctl->store, following.instance_id,
		                                   following.first_number + (uint32_t)i)
		                      : 0;
		if (exam->setup)
			print_exam(ctl, exam, false);
	}

	const Pb__ExamState state = following.exams[following.count - 1].state;

	return state == EXAM_STATE_DONE ||
	       problem_set(&ctl->problem, "the exam was %s", state_label(state));
}

#define KINDS                                                                                    \
	"\nWHAT is tracing, reach, range, position, pursuit, jumps or spine; or a protocol, by " \
	"its name or file."

const struct command exam_commands[] = {
	{ "exam run", "WHAT", "Run an exam or protocol to its end, and print the scores." KINDS,
	  run_run },
	{ "exam start", "WHAT", "Start an exam or protocol, and return." KINDS, run_start },
	{ "exam pause", "", "Pause the exam.", run_control },
	{ "exam resume", "", "Go on after a pause.", run_control },
	{ "exam repeat", "[TRIAL]", "Do a trial again, also after the exam's end.", run_control },
	{ "exam next", "", "End the trial, or the break between two exams.", run_control },
	{ "exam abort", "", "End the exam, and keep what was measured.", run_control },
	{ 0 },
};
