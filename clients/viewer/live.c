#include "clients/viewer/live.h"

#include "daemon/core/messages/values.h"

#include "proto/common/now.h"

#define SPACING_MM 1.0
/* A stream that outruns this viewer must not starve its window. */
#define DRAIN_NS (30 * NS_PER_MS)

void long_trace_clear(struct long_trace *trace)
{
	long_trace_release(trace);
	trace->x_mm = g_array_new(false, false, sizeof(float));
	trace->y_mm = g_array_new(false, false, sizeof(float));
	trace->outside = g_array_new(false, false, sizeof(protobuf_c_boolean));
}

void long_trace_release(struct long_trace *trace)
{
	g_clear_pointer(&trace->x_mm, g_array_unref);
	g_clear_pointer(&trace->y_mm, g_array_unref);
	g_clear_pointer(&trace->outside, g_array_unref);
	pb__trace__init(&trace->message);
}

void long_trace_add(struct long_trace *trace, struct point place_mm, bool outside)
{
	Pb__Trace *message = &trace->message;
	const size_t count = message->n_outside;

	if (count > 0 &&
	    point_distance(place_mm, (struct point){ message->x_mm[count - 1],
	                                             message->y_mm[count - 1] }) < SPACING_MM)
		return;
	if (!trace->x_mm)
		long_trace_clear(trace);
	message->x_mm =
		(void *)g_array_append_vals(trace->x_mm, &(float){ (float)place_mm.x }, 1)->data;
	message->y_mm =
		(void *)g_array_append_vals(trace->y_mm, &(float){ (float)place_mm.y }, 1)->data;
	message->outside =
		(void *)g_array_append_vals(trace->outside, &(protobuf_c_boolean){ outside }, 1)
			->data;
	message->n_x_mm = message->n_y_mm = message->n_outside = count + 1;
}

static void *replace(struct arena *arena, const void *message)
{
	arena_clear(arena);
	return message ? arena_copy(arena, message) : NULL;
}

static void new_path(struct live *live)
{
	long_trace_clear(&live->trace);
	live->epoch++;
}

static void drop_exam(struct live *live)
{
	live->exam = replace(&live->exam_arena, NULL);
	live->setup = replace(&live->setup_arena, NULL);
	live->result = replace(&live->result_arena, NULL);
	new_path(live);
}

void live_release(struct live *live)
{
	drop_exam(live);
	arena_clear(&live->status_arena);
	long_trace_release(&live->trace);
}

static unsigned take_exam(struct live *live, const Pb__Exam *exam)
{
	const bool is_new = !live->exam || live->exam->number != exam->number;
	const bool stepped = is_new || live->exam->step != exam->step;
	Pb__Exam bare = *exam;

	if (is_new)
		drop_exam(live);
	else if (live->exam->attempt != exam->attempt)
		new_path(live);
	if (exam->setup && exam->setup->plan)
		live->setup = replace(&live->setup_arena, exam->setup);
	if (exam->result)
		live->result = replace(&live->result_arena, exam->result);
	bare.setup = NULL;
	bare.result = NULL;
	bare.trace = NULL;
	live->exam = replace(&live->exam_arena, &bare);
	return CHANGED_EXAM | (stepped ? CHANGED_STEP : 0) | (live->setup ? 0 : CHANGED_UNSURE);
}

static unsigned take_status(struct live *live, const Pb__Status *status)
{
	const bool other_patient = live->status && live->status->patient_id != status->patient_id;

	live->status = replace(&live->status_arena, status);
	if (other_patient && live->setup && live->setup->patient_id != status->patient_id)
		drop_exam(live);
	if (other_patient)
		live->sweep.count = 0;
	return CHANGED_STATUS | (other_patient ? CHANGED_EXAM | CHANGED_SWEEP : 0);
}

static unsigned take_spot(struct live *live, const Pb__Event *event)
{
	const Pb__Spot *spot = event->spot;

	live->spot = *spot;
	if (spot->target) {
		live->target = *spot->target;
		live->spot.target = &live->target;
	}
	live->spot_ns = event->time_ns;
	if (spot->measured)
		long_trace_add(&live->trace, (struct point){ spot->x_mm, spot->y_mm },
		               spot->outside);
	return CHANGED_SPOT;
}

static unsigned take_point(struct live *live, const Pb__Trajectory *point)
{
	const bool changes = live->sweeping || point->sweeping;

	if (point->action == SWEEP_ACTION_START)
		live->sweep.count = 0;
	live->sweeping = point->sweeping;
	if (point->sweeping)
		trail_add(&live->sweep, (struct vec3){ point->x_mm, point->y_mm, point->z_mm },
		          point->rolled_mm);
	return changes ? CHANGED_SWEEP : 0;
}

static unsigned take_link(struct live *live, const struct sensord_event *event)
{
	const bool is_up =
		event->link.state == SENSORD_LINK_UP || event->link.state == SENSORD_LINK_RESTARTED;

	live->link = is_up ? SENSORD_LINK_UP : event->link.state;
	problem_set(&live->link_message, "%s", event->link.message);
	live->status = replace(&live->status_arena, NULL);
	live->exam_sequence = live->sweep.count = 0;
	live->spot_ns = 0;
	live->sweeping = false;
	drop_exam(live);
	return CHANGED_LINK | CHANGED_STATUS | CHANGED_EXAM | CHANGED_SWEEP |
	       (is_up ? CHANGED_UNSURE : 0);
}

static unsigned take(struct live *live, const Pb__Event *event)
{
	switch (event->payload_case) {
	case PB__EVENT__PAYLOAD_SPOT:
		live->spot_quality = quality_value(event->quality);
		return take_spot(live, event);
	case PB__EVENT__PAYLOAD_ORIENTATION:
		live->angles = (struct head_angles){ event->orientation->rotation_deg,
			                             event->orientation->flexion_deg,
			                             event->orientation->side_bend_deg };
		return CHANGED_ANGLES;
	case PB__EVENT__PAYLOAD_TRAJECTORY:
		return take_point(live, event->trajectory);
	case PB__EVENT__PAYLOAD_STATUS:
		return take_status(live, event->status);
	case PB__EVENT__PAYLOAD_EXAM:
		if (event->sequence <= live->exam_sequence)
			return 0;
		live->exam_sequence = event->sequence;
		return take_exam(live, event->exam);
	default:
		return 0;
	}
}

unsigned live_drain(struct live *live, struct sensord *client)
{
	const int64_t end_ns = now_ns() + DRAIN_NS;
	const struct sensord_event *event;
	unsigned changes = 0;

	while (now_ns() < end_ns && sensord_next(client, &event, 0) > 0) {
		const Pb__Event *message = client_message(client);

		changes |= (message ? take(live, message) : take_link(live, event)) |
		           (event->missed ? CHANGED_UNSURE : 0);
	}
	return changes;
}

static void take_paths(struct live *live, const Pb__State *state)
{
	const Pb__Trace *trace = state->exam ? state->exam->trace : NULL;
	const Pb__Path *path = state->trajectory;

	if (trace && live->exam && live->exam->number == state->exam->number &&
	    live->exam->attempt == state->exam->attempt) {
		new_path(live);
		for (size_t i = 0; i < trace->n_outside; i++)
			long_trace_add(&live->trace,
			               (struct point){ trace->x_mm[i], trace->y_mm[i] },
			               trace->outside[i]);
	}
	if (path && live->sweeping) {
		live->sweep.count = 0;
		for (size_t i = 0; i < path->n_rolled_mm; i++)
			trail_add(&live->sweep,
			          (struct vec3){ path->x_mm[i], path->y_mm[i], path->z_mm[i] },
			          path->rolled_mm[i]);
	}
}

unsigned live_take_state(struct live *live, const Pb__State *state)
{
	const Pb__Exam *exam = state->exam;
	uint64_t sequence = 0;

	if (live->link != SENSORD_LINK_UP ||
	    (live->status && live->status->patient_id != state->status->patient_id))
		return 0;
	for (size_t i = 0; i < state->n_latest; i++)
		if (state->latest[i]->payload_case == PB__EVENT__PAYLOAD_EXAM)
			sequence = state->latest[i]->sequence;
	/* The stream may have moved on since the daemon answered. */
	if (exam && sequence >= live->exam_sequence) {
		live->exam_sequence = sequence;
		take_exam(live, exam);
	} else if (exam && live->exam && live->exam->number == exam->number && !live->result) {
		live->setup = replace(&live->setup_arena, exam->setup);
		live->result = replace(&live->result_arena, exam->result);
	}
	take_paths(live, state);
	return CHANGED_EXAM | CHANGED_SWEEP;
}

bool live_streams(const struct live *live, Pb__Device device)
{
	return live->status &&
	       (device == DEVICE_WHEEL ? live->status->wheel : live->status->head)->state ==
	               DEVICE_STATE_STREAMING;
}

struct scene live_scene(const struct live *live)
{
	const Pb__Status *status = live->status;

	if (!status)
		return (struct scene){ .message = _("One moment, please"), .epoch = live->epoch };
	return (struct scene){
		status->screen,
		status->display,
		status->calibration,
		live->setup ? live->setup->plan : NULL,
		live->exam,
		live->spot_ns && live_streams(live, DEVICE_HEAD) ? &live->spot : NULL,
		&live->trace.message,
		live->epoch,
		_("Ready"),
		status->head->simulated || status->wheel->simulated
	};
}
