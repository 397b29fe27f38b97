#include "proto/common/endpoints.h"

#include <stdio.h>
#include <string.h>

const char *const topic_names[TOPIC_COUNT] = {
	[TOPIC_ORIENTATION] = "orientation",
	[TOPIC_SPOT] = "spot",
	[TOPIC_TRAJECTORY] = "trajectory",
	[TOPIC_STATUS] = "status",
	[TOPIC_RAW_HEAD] = "raw.head",
	[TOPIC_RAW_WHEEL] = "raw.wheel",
	[TOPIC_EXAM] = "exam",
};

enum topic topic_find(const char *name)
{
	enum topic topic = 0;

	while (topic < TOPIC_COUNT && strcmp(name, topic_names[topic]) != 0)
		topic++;
	return topic;
}

bool endpoint_init(struct endpoint *endpoint, const char *runtime_dir, const char *name,
                   struct problem *problem)
{
	const int length =
		snprintf(endpoint->path, sizeof(endpoint->path), "%s/%s", runtime_dir, name);

	if (!runtime_dir[0])
		return problem_set(problem, "the runtime directory's name is empty");
	if (length >= (int)sizeof(endpoint->path))
		return problem_set(problem,
		                   "the runtime directory's name is too long: a socket path may "
		                   "have %zu bytes, and this one would have %d",
		                   sizeof(endpoint->path) - 1, length);
	snprintf(endpoint->url, sizeof(endpoint->url), "ipc://%s", endpoint->path);
	return true;
}

void endpoint_init_tcp(struct endpoint *endpoint, const char *host, int port)
{
	const bool needs_brackets = strchr(host, ':') && *host != '[';

	endpoint->path[0] = '\0';
	snprintf(endpoint->url, sizeof(endpoint->url),
	         needs_brackets ? "tcp://[%s]:%d" : "tcp://%s:%d", host, port);
}
