#include "daemon/service/requests.h"

#include "build.h"
#include "proto/common/now.h"

Pb__Status *service_status(const struct service *service, struct arena *arena)
{
	Pb__Status *status = ARENA_NEW(arena, status);

	status->version = SENSORD_VERSION;
	status->uptime_s = (double)(now_ns() - service->started_ns) / NS_PER_S;
	status->head = channel_status(&service->head.channel, arena);
	status->wheel = channel_status(&service->wheel.channel, arena);
	status->laser_leased = service->laser.until_ns != 0;
	status->laser_on = service->head.channel.device.laser_on;
	status->screen = head_channel_screen(&service->head, arena);
	status->calibration = calibrator_progress(&service->calibrator, arena);
	status->recorder = archive_recorder(&service->archive, arena);
	status->display = arena_copy(arena, &service->display.base);
	status->examining = examiner_busy(&service->examiner);
	status->patient_id = service->stream.patient_id;
	return status;
}

static Pb__State *state(const struct service *service, struct arena *arena)
{
	Pb__State *state = ARENA_NEW(arena, state);

	state->status = service_status(service, arena);
	state->latest = arena_array(arena, TOPIC_COUNT, sizeof(void *));
	for (enum topic topic = 0; topic < TOPIC_COUNT; topic++) {
		Pb__Event *event = topic == TOPIC_STATUS
		                           ? NULL
		                           : stream_latest(&service->stream, topic, arena);

		if (event && !archive_forgot(&service->archive, event->patient_id))
			state->latest[state->n_latest++] = event;
	}
	wheel_channel_state(&service->wheel, state, arena);
	state->exam = examiner_state(&service->examiner, arena);
	return state;
}

static bool recentre(struct service *service, struct problem *problem)
{
	if (!channel_check(&service->head.channel, problem))
		return false;
	examiner_recentre(&service->examiner);
	return true;
}

static bool switch_laser(struct service *service, bool on, struct problem *problem)
{
	if (on && service->examiner.exam.state == EXAM_STATE_RUNNING)
		return problem_set(problem, "the laser stays off during an exam");
	if (on)
		return laser_renew(&service->laser, problem);
	laser_off(&service->laser);
	return true;
}

static bool sweep(struct service *service, Pb__SweepAction action, struct problem *problem)
{
	if (action == SWEEP_ACTION_START && !channel_check(&service->wheel.channel, problem))
		return false;
	return examiner_sweep(&service->examiner, action, problem);
}

static bool set_range(struct service *service, uint32_t range_dps)
{
	service->head.gyro_range_dps = range_dps;
	head_channel_keep_range(&service->head);
	return true;
}

static bool enter_bootloader(struct service *service, struct problem *problem)
{
	laser_off(&service->laser);
	return device_command(&service->head.channel.device, WIRE_COMMAND_BOOTLOADER,
	                      WIRE_BOOTLOADER_KEY) ||
	       problem_set(problem, "no real head sensor is plugged in");
}

static bool calibrate(struct service *service, struct call *call, struct problem *problem)
{
	const Pb__Calibrate *request = call->request->calibrate;

	if (request->action_case == PB__CALIBRATE__ACTION_START &&
	    service->examiner.exam.state == EXAM_STATE_RUNNING)
		return problem_set(problem, "an exam is running; pause it first");
	if (!calibrator_request(&service->calibrator, request, problem))
		return false;
	call->reply.result_case = PB__REPLY__RESULT_CALIBRATION;
	call->reply.calibration = calibrator_progress(&service->calibrator, &call->arena);
	return true;
}

static bool reply_with_exam(const struct service *service, struct call *call)
{
	call->reply.result_case = PB__REPLY__RESULT_EXAM;
	call->reply.exam = examiner_state(&service->examiner, &call->arena);
	return true;
}

static bool set_display(struct service *service, const Pb__Display *display)
{
	service->display.hide_shape = display->hide_shape;
	service->display.hide_excursions = display->hide_excursions;
	service_changed(service);
	return true;
}

static bool forget(struct service *service, uint32_t patient_id)
{
	archive_forget(&service->archive, patient_id);
	examiner_forget(&service->examiner, patient_id);
	return true;
}

static bool well_formed(const Pb__Request *request, struct problem *problem)
{
	if (request->command_case == PB__REQUEST__COMMAND_SWEEP &&
	    (request->sweep < SWEEP_ACTION_START || request->sweep > SWEEP_ACTION_END))
		return problem_set(problem, "a sweep can be started, marked or ended");
	if (request->command_case == PB__REQUEST__COMMAND_CONTROL_EXAM &&
	    (request->control_exam->act < ACT_PAUSE || request->control_exam->act > ACT_ABORT))
		return problem_set(problem,
		                   "an exam can be paused, resumed, repeated, moved on or aborted");
	if (request->command_case == PB__REQUEST__COMMAND_RECALL &&
	    topic_find(request->recall->topic) == TOPIC_COUNT)
		return problem_set(problem, "there is no such topic");
	return request->command_case != PB__REQUEST__COMMAND_SET_GYRO_RANGE_DPS ||
	       gyro_range_check(request->set_gyro_range_dps, problem);
}

static bool perform(struct service *service, struct call *call, struct problem *problem)
{
	const Pb__Request *request = call->request;
	Pb__Reply *reply = &call->reply;

	switch (request->command_case) {
	case PB__REQUEST__COMMAND_GET_STATUS:
		reply->result_case = PB__REPLY__RESULT_STATUS;
		reply->status = service_status(service, &call->arena);
		return true;
	case PB__REQUEST__COMMAND_GET_STATE:
		reply->result_case = PB__REPLY__RESULT_STATE;
		reply->state = state(service, &call->arena);
		return true;
	case PB__REQUEST__COMMAND_RECENTRE:
		return recentre(service, problem);
	case PB__REQUEST__COMMAND_LASER:
		return switch_laser(service, request->laser->on, problem);
	case PB__REQUEST__COMMAND_SWEEP:
		return sweep(service, request->sweep, problem);
	case PB__REQUEST__COMMAND_SET_GYRO_RANGE_DPS:
		return set_range(service, request->set_gyro_range_dps);
	case PB__REQUEST__COMMAND_ENTER_BOOTLOADER:
		return enter_bootloader(service, problem);
	case PB__REQUEST__COMMAND_CALIBRATE:
		return calibrate(service, call, problem);
	case PB__REQUEST__COMMAND_SELECT_PATIENT:
		return examiner_select(&service->examiner, request->select_patient, problem);
	case PB__REQUEST__COMMAND_START_EXAM:
		return examiner_start(&service->examiner, request->start_exam, problem) &&
		       reply_with_exam(service, call);
	case PB__REQUEST__COMMAND_CONTROL_EXAM:
		return examiner_control(&service->examiner, request->control_exam->act,
		                        request->control_exam->trial, problem) &&
		       reply_with_exam(service, call);
	case PB__REQUEST__COMMAND_SET_DISPLAY:
		return set_display(service, request->set_display);
	case PB__REQUEST__COMMAND_RECALL:
		reply->result_case = PB__REPLY__RESULT_EVENTS;
		reply->events = archive_recall(&service->archive, request->recall, &call->arena);
		return true;
	case PB__REQUEST__COMMAND_REPORT_RECORDER:
		if (archive_report(&service->archive, request->report_recorder))
			service_changed(service);
		return true;
	case PB__REQUEST__COMMAND_FORGET_PATIENT:
		return forget(service, request->forget_patient);
	default:
		call_fail(call, ERROR_CODE_UNKNOWN_COMMAND,
		          "the request has no command that sensord " SENSORD_VERSION " knows");
		return true;
	}
}

void service_answer(void *service, struct call *call)
{
	struct problem problem;

	if (!well_formed(call->request, &problem))
		call_fail(call, ERROR_CODE_MALFORMED, problem.text);
	else if (!perform(service, call, &problem))
		call_fail(call, ERROR_CODE_REFUSED, problem.text);
}
