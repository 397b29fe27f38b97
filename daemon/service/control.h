/* The control socket: unpacks each request, and sends each its reply. */
#pragma once

#include "daemon/service/socket.h"
#include "proto/message/arena.h"

enum {
	REQUEST_BYTES_MAX = 256 << 10
};

#define USER_CONTROLS "control"

/* One request being answered. All that the reply points to may come from the arena. */
struct call {
	struct arena arena;
	const Pb__Request *request;
	Pb__Reply reply;
};

/* Starts zeroed. */
struct control {
	struct socket socket;
	uint64_t instance_id;
	void (*answer)(void *data, struct call *call);
	void *data;
	/* Then only a peer whose user id is USER_CONTROLS may change anything. */
	bool is_remote;
};

/* Set the fields after the socket first. */
bool control_open(struct control *control, sd_event *loop, void *context,
                  const struct endpoint *endpoint, struct problem *problem);
void control_close(struct control *control);

void call_fail(struct call *call, Pb__ErrorCode code, const char *message);
