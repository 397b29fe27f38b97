/* Numbers events and publishes them. Nothing here waits for a subscriber. */
#pragma once

#include "daemon/core/messages/values.h"
#include "daemon/service/history.h"
#include "daemon/service/socket.h"

/* What every event says about itself. */
struct stamp {
	int64_t time_ns, wall_time_ns;
	double device_time_s;
	Pb__Device device;
	unsigned quality;
};

/* Starts zeroed. */
struct stream {
	struct socket socket, remote;
	uint64_t instance_id;
	/* Every event carries it. */
	uint32_t patient_id;
	struct history histories[TOPIC_COUNT];
	sd_event_source *packer;
	bool will_pack;
	void (*subscribed)(void *data, bool to_status);
	void *data;
};

/* Set `subscribed` and `data` first. */
bool stream_open(struct stream *stream, sd_event *loop, void *context,
                 const struct endpoint *endpoint, struct problem *problem);
bool stream_open_remote(struct stream *stream, sd_event *loop, void *context,
                        const struct endpoint *endpoint, struct problem *problem);
void stream_close(struct stream *stream);

struct stamp stamp_at(int64_t time_ns);

/* `payload` is the topic's kind of message. */
void stream_publish(struct stream *stream, enum topic topic, const struct stamp *stamp,
                    void *payload);

/* NULL if the topic has had none. */
Pb__Event *stream_latest(const struct stream *stream, enum topic topic, struct arena *arena);
