/* A bound ZeroMQ socket inside sd-event. */
#pragma once

#include <systemd/sd-event.h>
#include <zmq.h>

#include "proto/common/endpoints.h"

/* Starts zeroed. */
struct socket {
	void *zmq;
	sd_event_source *io, *again;
	/* Takes one message. It is called again, in turn with all else, while there are more. */
	void (*readable)(void *data);
	void *data;
	/* For a CURVE server, until it is open; else NULL. */
	const uint8_t *secret;
};

struct socket_limits {
	/* For each peer. */
	int sent_messages, received_messages;
	/* A peer that sends a larger frame is cut off. */
	int64_t frame_bytes;
};

/* Set the last three fields first. For a path, it takes the socket that systemd has passed, if any.
 */
bool socket_open(struct socket *socket, sd_event *loop, void *context, int type,
                 const struct socket_limits *limits, const struct endpoint *endpoint,
                 struct problem *problem);
void socket_close(struct socket *socket);
