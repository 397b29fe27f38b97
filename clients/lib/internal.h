/* The inside of a client, shared by the library's files. */
#pragma once

#include <zmq.h>

#include "clients/lib/messages.h"
#include "proto/common/endpoints.h"
#include "proto/common/keys.h"

enum {
	SUBSCRIPTIONS_MAX = 16,
	TOPIC_SIZE = 32
};

struct sensord {
	void *zmq;
	struct endpoint stream_endpoint, control_endpoint;
	struct problem error;
	/* Without a host for a daemon on this machine. */
	struct key_file keys;
	/* How far this machine's clock is ahead of the daemon's, and the quickest way here. */
	int64_t offset_ns;

	void *stream;
	/* Over ZeroMQ's descriptor and a timer, which also stands in for a swallowed wake-up. */
	int epoll_fd, timer_fd;
	char subscriptions[SUBSCRIPTIONS_MAX][TOPIC_SIZE];
	size_t subscription_count;
	bool keep_backlog, catching_up, draining;

	enum sensord_link link;
	struct problem link_message;
	uint64_t instance_id;
	int64_t heard_ns, probed_ns, knocked_ns;
	/* Of the last event that was no sample, by the daemon's clock. */
	int64_t stated_ns;
	uint64_t sequences[TOPIC_COUNT];

	/* The message last received. It is `held` back while a link event goes first. */
	char topic[TOPIC_SIZE];
	zmq_msg_t frame;
	struct arena event_arena;
	const Pb__Event *message;
	bool held;
	struct sensord_event event;

	void *control;
	zmq_msg_t reply_frame;
	struct arena reply_arena;
	int request_error;
};

/* ZeroMQ hides why it cannot connect, so ask the kernel. Returns 0, -ENOENT or -EACCES. */
int daemon_probe(const struct sensord *client, struct problem *problem);

/* Says why a daemon that may well be there has not been heard. */
void daemon_silent(const struct sensord *client, const char *here, struct problem *problem);
/* NULL on failure. */
void *client_connect(struct sensord *client, int type, const struct endpoint *endpoint);

/* Sets the client's error from errno, and returns -errno. */
int client_fail(struct sensord *client, const char *doing);
