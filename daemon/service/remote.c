#include "daemon/service/remote.h"

#include <string.h>
#include <unistd.h>

#include "proto/common/array.h"
#include "proto/common/log.h"
#include "proto/common/network.h"
#include "proto/common/now.h"

/* The frames of a request, in ZeroMQ's authentication protocol. */
enum {
	ZAP_VERSION,
	ZAP_ID,
	ZAP_ADDRESS = 3,
	ZAP_KEY = 6,
	ZAP_FRAMES
};

static const struct allowed_key *find(const struct key_list *list, const char *key, int size)
{
	for (size_t i = 0; i < list->count && size == KEY_BYTES; i++)
		if (memcmp(list->items[i].key.bytes, key, KEY_BYTES) == 0)
			return &list->items[i];
	return NULL;
}

static void on_knock(void *data)
{
	static int64_t logged_ns;
	struct remote *remote = data;
	char frames[ZAP_FRAMES][64] = { 0 };
	int sizes[ZAP_FRAMES] = { 0 }, more = true;

	for (int i = 0; more; i += i + 1 < ZAP_FRAMES) {
		sizes[i] =
			zmq_recv(remote->gate.zmq, frames[i], sizeof(frames[i]) - 1, ZMQ_DONTWAIT);
		if (sizes[i] < 0 || zmq_getsockopt(remote->gate.zmq, ZMQ_RCVMORE, &more,
		                                   &(size_t){ sizeof(more) }) < 0)
			return;
	}

	const struct allowed_key *key = find(&remote->allowed, frames[ZAP_KEY], sizes[ZAP_KEY]);
	const char *const reply[] = { "1.0",
		                      frames[ZAP_ID],
		                      key ? "200" : "400",
		                      "",
		                      key && key->may_control ? USER_CONTROLS : "watch",
		                      "" };

	for (size_t i = 0; i < ARRAY_SIZE(reply); i++)
		zmq_send(remote->gate.zmq, reply[i], strlen(reply[i]),
		         ZMQ_DONTWAIT | (i + 1 < ARRAY_SIZE(reply) ? ZMQ_SNDMORE : 0));
	if (!key && (logged_ns == 0 || now_ns() - logged_ns > 60 * NS_PER_S)) {
		log_line(LOG_WARNING, "client", "refused %s, whose key is not on the list",
		         frames[ZAP_ADDRESS]);
		logged_ns = now_ns();
	}
}

static bool read_keys(const struct config *config, struct key_file *own, struct key_list *allowed,
                      struct problem *problem)
{
	if (config->network_key[0])
		return key_file_read(config->network_key, own, problem) &&
		       key_list_read(config->network_viewers, allowed, problem);
	return address_is_loopback(config->network_listen) ||
	       problem_set(problem,
	                   "TCP without a key is only for loopback, and %s is not; run sensorctl "
	                   "key server",
	                   config->network_listen);
}

bool remote_check(const struct config *config, struct problem *problem)
{
	static struct key_list allowed;

	return !config->network_listen[0] ||
	       read_keys(config, &(struct key_file){ 0 }, &allowed, problem);
}

bool remote_open(struct remote *remote, const struct config *config, sd_event *loop, void *context,
                 struct stream *stream, const struct control *local, struct problem *problem)
{
	static const struct socket_limits gate_limits = { 1000, 1000, 1024 };
	struct key_file own;
	struct endpoint gate = { .url = "inproc://zeromq.zap.01" }, stream_at = { 0 },
			control_at = { 0 };

	if (!config->network_listen[0])
		return true;
	if (!read_keys(config, &own, &remote->allowed, problem))
		return false;
	endpoint_init_tcp(&stream_at, config->network_listen, (int)config->network_port);
	endpoint_init_tcp(&control_at, config->network_listen, (int)config->network_port + 1);
	remote->stream = stream;
	remote->gate = (struct socket){ .readable = on_knock, .data = remote };
	remote->control = (struct control){ .instance_id = local->instance_id,
		                            .answer = local->answer,
		                            .data = local->data,
		                            .is_remote = true };
	remote->control.socket.secret = stream->remote.secret =
		config->network_key[0] ? own.secret.bytes : NULL;
	return socket_open(&remote->gate, loop, context, ZMQ_REP, &gate_limits, &gate, problem) &&
	       stream_open_remote(stream, loop, context, &stream_at, problem) &&
	       control_open(&remote->control, loop, context, &control_at, problem);
}

void remote_close(struct remote *remote)
{
	if (remote->stream)
		socket_close(&remote->stream->remote);
	control_close(&remote->control);
	socket_close(&remote->gate);
}
