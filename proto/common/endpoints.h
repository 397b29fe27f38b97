/* Where the daemon and its clients meet: socket names and topics. */
#pragma once

#include "proto/common/problem.h"

#define RUNTIME_DIR_DEFAULT "/run/sensord"
#define STREAM_SOCKET "stream"
#define CONTROL_SOCKET "control"

/* A reply to Recall ends once it holds this much. */
#define RECALL_BYTES (256 << 10)

enum topic {
	TOPIC_ORIENTATION,
	TOPIC_SPOT,
	TOPIC_TRAJECTORY,
	TOPIC_STATUS,
	TOPIC_RAW_HEAD,
	TOPIC_RAW_WHEEL,
	TOPIC_EXAM,
	TOPIC_COUNT,
};

extern const char *const topic_names[TOPIC_COUNT];

/* TOPIC_COUNT if there is none of that name. */
enum topic topic_find(const char *name);

struct endpoint {
	/* Empty for TCP. */
	char path[108];
	char url[280];
};

/* Fails if the path is too long for a Unix socket. */
bool endpoint_init(struct endpoint *endpoint, const char *runtime_dir, const char *name,
                   struct problem *problem);
void endpoint_init_tcp(struct endpoint *endpoint, const char *host, int port);
