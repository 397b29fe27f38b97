#include "daemon/service/stream.h"

#include <string.h>
#include <sys/random.h>

#include "daemon/devices/timer.h"
#include "proto/common/now.h"
#include "proto/message/quick.h"

/* Half way to the next sample, packing is in nobody's way. */
#define PACK_AFTER_NS (2 * NS_PER_MS)

/* A subscriber may fall a second behind on all topics together; then it alone loses events. */
static const struct socket_limits limits = { 1000, 64, 1024 };

static const Pb__Event__PayloadCase payloads[TOPIC_COUNT] = {
	[TOPIC_ORIENTATION] = PB__EVENT__PAYLOAD_ORIENTATION,
	[TOPIC_SPOT] = PB__EVENT__PAYLOAD_SPOT,
	[TOPIC_TRAJECTORY] = PB__EVENT__PAYLOAD_TRAJECTORY,
	[TOPIC_STATUS] = PB__EVENT__PAYLOAD_STATUS,
	[TOPIC_RAW_HEAD] = PB__EVENT__PAYLOAD_RAW_HEAD,
	[TOPIC_RAW_WHEEL] = PB__EVENT__PAYLOAD_RAW_WHEEL,
	[TOPIC_EXAM] = PB__EVENT__PAYLOAD_EXAM,
};

static void take_subscription(struct stream *stream, const struct socket *socket)
{
	const char *status = topic_names[TOPIC_STATUS];
	char message[32] = "";
	const int size = zmq_recv(socket->zmq, message, sizeof(message) - 1, ZMQ_DONTWAIT);

	if (size > 0 && message[0] == 1)
		stream->subscribed(stream->data, strstr(status, message + 1) == status);
}

static void on_local(void *stream)
{
	take_subscription(stream, &((struct stream *)stream)->socket);
}

static void on_remote(void *stream)
{
	take_subscription(stream, &((struct stream *)stream)->remote);
}

static bool open_one(struct stream *stream, struct socket *socket, sd_event *loop, void *context,
                     const struct endpoint *endpoint, struct problem *problem)
{
	socket->readable = socket == &stream->remote ? on_remote : on_local;
	socket->data = stream;
	return socket_open(socket, loop, context, ZMQ_XPUB, &limits, endpoint, problem) &&
	       zmq_setsockopt(socket->zmq, ZMQ_XPUB_VERBOSE, &(int){ 1 }, sizeof(int)) == 0;
}

static int on_pack(sd_event_source *timer, uint64_t time_us, void *data)
{
	struct stream *stream = data;

	(void)timer;
	(void)time_us;
	stream->will_pack = false;
	for (int topic = 0; topic < TOPIC_COUNT && !history_pack(&stream->histories[topic]);
	     topic++)
		continue;
	return 0;
}

bool stream_open(struct stream *stream, sd_event *loop, void *context,
                 const struct endpoint *endpoint, struct problem *problem)
{
	if (getrandom(&stream->instance_id, sizeof(stream->instance_id), GRND_NONBLOCK) < 0)
		stream->instance_id = (uint64_t)clock_read_ns(CLOCK_REALTIME);
	return (timer_new(loop, &stream->packer, on_pack, stream) >= 0 ||
	        problem_set(problem, "out of memory")) &&
	       open_one(stream, &stream->socket, loop, context, endpoint, problem);
}

bool stream_open_remote(struct stream *stream, sd_event *loop, void *context,
                        const struct endpoint *endpoint, struct problem *problem)
{
	return open_one(stream, &stream->remote, loop, context, endpoint, problem);
}

static void send_on(const struct socket *socket, enum topic topic, const uint8_t *bytes,
                    size_t size)
{
	if (!socket->zmq)
		return;
	zmq_send_const(socket->zmq, topic_names[topic], strlen(topic_names[topic]),
	               ZMQ_SNDMORE | ZMQ_DONTWAIT);
	zmq_send(socket->zmq, bytes, size, ZMQ_DONTWAIT);
}

void stream_close(struct stream *stream)
{
	socket_close(&stream->socket);
	stream->packer = sd_event_source_disable_unref(stream->packer);
	for (int topic = 0; topic < TOPIC_COUNT; topic++)
		history_clear(&stream->histories[topic]);
}

struct stamp stamp_at(int64_t time_ns)
{
	return (struct stamp){ time_ns, clock_read_ns(CLOCK_REALTIME) - (now_ns() - time_ns) };
}

void stream_publish(struct stream *stream, enum topic topic, const struct stamp *stamp,
                    void *payload)
{
	struct history *history = &stream->histories[topic];
	Pb__Quality quality = quality_message(stamp->quality);
	Pb__Event event = PB__EVENT__INIT;

	event.sequence = history->last_sequence + 1;
	event.time_ns = stamp->time_ns;
	event.wall_time_ns = stamp->wall_time_ns;
	event.device_time_s = stamp->device_time_s;
	event.device = stamp->device;
	event.quality = &quality;
	event.instance_id = stream->instance_id;
	event.patient_id = stream->patient_id;
	event.payload_case = payloads[topic];
	/* Every payload is a pointer in the same union. */
	event.spot = payload;

	uint8_t quick[QUICK_EVENT_MAX];
	const size_t quick_size = quick_pack(&event, quick),
		     size = quick_size ? quick_size : pb__event__get_packed_size(&event);
	uint8_t *bytes = history_add(history, size, stamp->time_ns);

	if (quick_size)
		memcpy(bytes, quick, size);
	else
		pb__event__pack(&event, bytes);
	send_on(&stream->socket, topic, bytes, size);
	send_on(&stream->remote, topic, bytes, size);
	if (history->loose > 0 && !stream->will_pack && stream->packer) {
		stream->will_pack = true;
		timer_set(stream->packer, now_ns() + PACK_AFTER_NS);
	}
}

Pb__Event *stream_latest(const struct stream *stream, enum topic topic, struct arena *arena)
{
	const struct history *history = &stream->histories[topic];

	return history->last ? arena_unpack(arena, &pb__event__descriptor, history->last,
	                                    history->last_size)
	                     : NULL;
}
