#include "daemon/service/control.h"

#include <string.h>

/* The peer's identity, and what a REQ socket or a proxy puts before the request. */
enum {
	ENVELOPE_MAX = 4
};

/* Frames between the two limits of size still get their refusal in words. */
static const struct socket_limits limits = { 16, 4, 16 * (int64_t)REQUEST_BYTES_MAX };

void call_fail(struct call *call, Pb__ErrorCode code, const char *message)
{
	call->reply.error = ARENA_NEW(&call->arena, error);
	call->reply.error->code = code;
	call->reply.error->message = arena_text(&call->arena, message);
}

static bool may_from_afar(const char *user, Pb__Request__CommandCase command)
{
	if (command == PB__REQUEST__COMMAND_GET_STATUS ||
	    command == PB__REQUEST__COMMAND_GET_STATE || command == PB__REQUEST__COMMAND_RECALL)
		return true;
	return user && strcmp(user, USER_CONTROLS) == 0 &&
	       command != PB__REQUEST__COMMAND_REPORT_RECORDER &&
	       command != PB__REQUEST__COMMAND_FORGET_PATIENT &&
	       command != PB__REQUEST__COMMAND_ENTER_BOOTLOADER;
}

static void handle(struct control *control, zmq_msg_t *body, struct call *call)
{
	if (zmq_msg_size(body) > REQUEST_BYTES_MAX) {
		call_fail(call, ERROR_CODE_MALFORMED,
		          arena_printf(&call->arena, "a request may have at most %d bytes",
		                       REQUEST_BYTES_MAX));
		return;
	}
	call->request = arena_unpack(&call->arena, &pb__request__descriptor, zmq_msg_data(body),
	                             zmq_msg_size(body));
	if (!call->request) {
		call_fail(call, ERROR_CODE_MALFORMED, "this is not a sensord.v1.Request");
		return;
	}
	call->reply.id = call->request->id;
	if (!control->is_remote ||
	    may_from_afar(zmq_msg_gets(body, "User-Id"), call->request->command_case))
		control->answer(control->data, call);
	else
		call_fail(call, ERROR_CODE_REFUSED,
		          "this viewer may only watch, or that is only done at the clinic's PC");
}

/* Returns the number of frames. Those past the array's end are dropped. */
static size_t receive(void *zmq, zmq_msg_t frames[ENVELOPE_MAX + 1])
{
	size_t count = 0;

	for (bool more = true; more; count++) {
		zmq_msg_t *frame = &frames[count < ENVELOPE_MAX ? count : ENVELOPE_MAX];

		if (zmq_msg_recv(frame, zmq, ZMQ_DONTWAIT) < 0)
			return 0;
		more = zmq_msg_more(frame);
	}
	return count;
}

/* It ends with the first empty frame, or else is the identity alone. */
static size_t envelope_size(zmq_msg_t *frames, size_t count)
{
	for (size_t i = 1; i + 1 < count && i < ENVELOPE_MAX; i++)
		if (zmq_msg_size(&frames[i]) == 0)
			return i + 1;
	return 1;
}

static void on_request(void *data)
{
	struct control *control = data;
	void *zmq = control->socket.zmq;
	struct call call = { .reply = PB__REPLY__INIT };
	zmq_msg_t frames[ENVELOPE_MAX + 1];

	for (size_t i = 0; i <= ENVELOPE_MAX; i++)
		zmq_msg_init(&frames[i]);

	const size_t count = receive(zmq, frames), envelope = envelope_size(frames, count);

	if (count == envelope + 1)
		handle(control, &frames[envelope], &call);
	else
		call_fail(&call, ERROR_CODE_MALFORMED, "a request is one frame");
	call.reply.instance_id = control->instance_id;

	const ProtobufCBinaryData reply = arena_pack(&call.arena, &call.reply.base);

	for (size_t i = 0; count > 0 && i < envelope; i++)
		zmq_msg_send(&frames[i], zmq, ZMQ_SNDMORE | ZMQ_DONTWAIT);
	if (count > 0)
		zmq_send(zmq, reply.data, reply.len, ZMQ_DONTWAIT);
	for (size_t i = 0; i <= ENVELOPE_MAX; i++)
		zmq_msg_close(&frames[i]);
	arena_clear(&call.arena);
}

bool control_open(struct control *control, sd_event *loop, void *context,
                  const struct endpoint *endpoint, struct problem *problem)
{
	control->socket.readable = on_request;
	control->socket.data = control;
	return socket_open(&control->socket, loop, context, ZMQ_ROUTER, &limits, endpoint, problem);
}

void control_close(struct control *control)
{
	socket_close(&control->socket);
}
