#include <errno.h>

#include "clients/lib/internal.h"
#include "proto/common/now.h"

#define REPLY_NS (3 * NS_PER_S)

enum {
	PROBE_MS = 250
};

static int await_reply(struct sensord *client)
{
	const int64_t deadline_ns = now_ns() + REPLY_NS;
	zmq_pollitem_t item = { .socket = client->control, .events = ZMQ_POLLIN };

	for (;;) {
		const bool late = now_ns() > deadline_ns;
		const int ready = zmq_poll(&item, 1, PROBE_MS);

		if (ready > 0 &&
		    zmq_msg_recv(&client->reply_frame, client->control, ZMQ_DONTWAIT) >= 0)
			return 0;

		const int error = daemon_probe(client, &client->error);

		if (error)
			return error;
		if (late) {
			daemon_silent(client, "does not answer", &client->error);
			return -ETIMEDOUT;
		}
	}
}

static int exchange(struct sensord *client, const void *request, size_t size)
{
	if (!client->control) {
		const int error = daemon_probe(client, &client->error);

		if (error)
			return error;
		client->control = client_connect(client, ZMQ_DEALER, &client->control_endpoint);
	}
	if (!client->control || zmq_send(client->control, request, size, ZMQ_DONTWAIT) < 0)
		return client_fail(client, "send the request");
	return await_reply(client);
}

int sensord_request(struct sensord *client, const void *request, size_t size, const uint8_t **reply,
                    size_t *reply_size)
{
	const int error = exchange(client, request, size);

	client->request_error = error;

	/* Nothing that was given up on may reach a later daemon, or pass for a later reply. */
	if (error && client->control) {
		zmq_close(client->control);
		client->control = NULL;
	}
	*reply = zmq_msg_data(&client->reply_frame);
	*reply_size = error ? 0 : zmq_msg_size(&client->reply_frame);
	return error;
}

static int call(struct sensord *client, const Pb__Request *request, const Pb__Reply **reply)
{
	struct arena scratch = { 0 };
	const ProtobufCBinaryData packed = arena_pack(&scratch, &request->base);
	const uint8_t *bytes;
	size_t size;
	const int error = sensord_request(client, packed.data, packed.len, &bytes, &size);

	arena_clear(&scratch);
	arena_clear(&client->reply_arena);
	if (error)
		return error;
	*reply = arena_unpack(&client->reply_arena, &pb__reply__descriptor, bytes, size);
	if (*reply && !(*reply)->error)
		return 0;
	problem_set(&client->error, "%s",
	            *reply ? (*reply)->error->message : "the reply is damaged");
	return *reply ? -EBUSY : -EBADMSG;
}

static int ask(struct sensord *client, Pb__Request__CommandCase command, const Pb__Reply **reply)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Empty empty = PB__EMPTY__INIT;

	request.command_case = command;
	request.get_status = &empty;
	return call(client, &request, reply);
}

const Pb__Reply *client_call(struct sensord *client, const Pb__Request *request,
                             struct problem *problem)
{
	const Pb__Reply *reply = NULL;

	if (call(client, request, &reply) == 0)
		return reply;
	*problem = client->error;
	return NULL;
}

const Pb__Reply *client_ask(struct sensord *client, Pb__Request__CommandCase command,
                            struct problem *problem)
{
	const Pb__Reply *reply = NULL;

	if (ask(client, command, &reply) == 0)
		return reply;
	*problem = client->error;
	return NULL;
}

bool client_timed_out(const struct sensord *client)
{
	return client->request_error == -ETIMEDOUT;
}

bool client_forbidden(const struct sensord *client)
{
	return client->request_error == -EACCES;
}

int sensord_recentre(struct sensord *client)
{
	const Pb__Reply *reply;

	return ask(client, PB__REQUEST__COMMAND_RECENTRE, &reply);
}

int sensord_laser(struct sensord *client, bool on)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Laser laser = PB__LASER__INIT;
	const Pb__Reply *reply;

	laser.on = on;
	request.command_case = PB__REQUEST__COMMAND_LASER;
	request.laser = &laser;
	return call(client, &request, &reply);
}

int sensord_trajectory(struct sensord *client, const struct sensord_point **points, size_t *count)
{
	const Pb__Reply *reply = NULL;
	const int error = ask(client, PB__REQUEST__COMMAND_GET_STATE, &reply);
	const Pb__Path *path = !error && reply && reply->result_case == PB__REPLY__RESULT_STATE
	                               ? reply->state->trajectory
	                               : NULL;

	*count = path && path->n_x_mm == path->n_y_mm && path->n_x_mm == path->n_z_mm ? path->n_x_mm
	                                                                              : 0;

	struct sensord_point *all = arena_array(&client->reply_arena, *count, sizeof(*all));

	for (size_t i = 0; path && i < *count; i++)
		all[i] = (struct sensord_point){ path->x_mm[i], path->y_mm[i], path->z_mm[i] };
	*points = all;
	return error;
}
