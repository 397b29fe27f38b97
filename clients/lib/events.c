#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/param.h>
#include <sys/timerfd.h>

#include "clients/lib/internal.h"
#include "proto/common/now.h"

#define PROBE_NS (250 * NS_PER_MS)
/* `status` comes every second. */
#define SUSPECT_NS (1200 * NS_PER_MS)
#define SILENT_NS (3500 * NS_PER_MS)
#define BEHIND_NS NS_PER_S
#define PRESENT_NS (100 * NS_PER_MS)

/* Setting the timer also makes its descriptor unreadable again. */
static void wake_after(struct sensord *client, int64_t wait_ns)
{
	const struct itimerspec time = { .it_value = { wait_ns / NS_PER_S, wait_ns % NS_PER_S } };

	timerfd_settime(client->timer_fd, 0, &time, NULL);
}

static int open_stream(struct sensord *client)
{
	int fd;
	size_t size = sizeof(fd);

	client->stream = client_connect(client, ZMQ_SUB, &client->stream_endpoint);
	if (!client->stream || zmq_getsockopt(client->stream, ZMQ_FD, &fd, &size) < 0 ||
	    epoll_ctl(client->epoll_fd, EPOLL_CTL_ADD, fd,
	              &(struct epoll_event){ .events = EPOLLIN }) < 0)
		return client_fail(client, "open the stream");
	client->heard_ns = now_ns();
	return 0;
}

int sensord_subscribe(struct sensord *client, const char *topic)
{
	const char *status = topic_names[TOPIC_STATUS];

	if (client->subscription_count == SUBSCRIPTIONS_MAX || strlen(topic) >= TOPIC_SIZE) {
		errno = E2BIG;
		return client_fail(client, "subscribe");
	}

	const int error = client->stream ? 0 : open_stream(client);

	if (error)
		return error;
	/* The daemon answers the second at once, which shows that it has the first. */
	if (zmq_setsockopt(client->stream, ZMQ_SUBSCRIBE, topic, strlen(topic)) < 0 ||
	    zmq_setsockopt(client->stream, ZMQ_SUBSCRIBE, status, strlen(status)) < 0)
		return client_fail(client, "subscribe");
	snprintf(client->subscriptions[client->subscription_count++], TOPIC_SIZE, "%s", topic);
	wake_after(client, 1);
	return 0;
}

void sensord_keep_backlog(struct sensord *client, bool keep)
{
	client->keep_backlog = keep;
}

int sensord_fd(const struct sensord *client)
{
	return client->epoll_fd;
}

const Pb__Event *client_message(const struct sensord *client)
{
	return client->event.type == SENSORD_EVENT_LINK ? NULL : client->message;
}

/* Returns whether that is news, which is then in the event. */
static bool set_link(struct sensord *client, enum sensord_link link, const char *message)
{
	if (link == client->link)
		return false;
	client->link = link == SENSORD_LINK_RESTARTED ? SENSORD_LINK_UP : link;
	problem_set(&client->link_message, "%s", message);
	client->event =
		(struct sensord_event){ .topic = "", .link = { link, client->link_message.text } };
	return true;
}

/* False when nothing is queued. `message` is NULL for something that is no event. */
static bool receive(struct sensord *client)
{
	int size;

	do
		size = zmq_recv(client->stream, client->topic, TOPIC_SIZE - 1, ZMQ_DONTWAIT);
	while (size < 0 && errno == EINTR);
	if (size < 0)
		return false;
	client->topic[size < TOPIC_SIZE ? size : TOPIC_SIZE - 1] = '\0';
	client->message = NULL;
	arena_clear(&client->event_arena);

	int more = 0;
	size_t more_size = sizeof(more);

	zmq_getsockopt(client->stream, ZMQ_RCVMORE, &more, &more_size);
	if (more && zmq_msg_recv(&client->frame, client->stream, ZMQ_DONTWAIT) >= 0)
		client->message =
			arena_unpack(&client->event_arena, &pb__event__descriptor,
		                     zmq_msg_data(&client->frame), zmq_msg_size(&client->frame));
	return true;
}

static bool hear_daemon(struct sensord *client, int64_t time_ns)
{
	const bool restarted =
		client->instance_id && client->instance_id != client->message->instance_id;

	/* The offset creeps up too, since two machines' clocks drift apart. */
	if (client->keys.host[0] && client->instance_id != client->message->instance_id)
		client->offset_ns = time_ns - client->message->time_ns;
	else if (client->keys.host[0])
		client->offset_ns = MIN(client->offset_ns + (time_ns - client->heard_ns) / 1000,
		                        time_ns - client->message->time_ns);
	client->heard_ns = time_ns;
	client->instance_id = client->message->instance_id;
	if (!restarted)
		return set_link(client, SENSORD_LINK_UP, "sensord is running");
	memset(client->sequences, 0, sizeof(client->sequences));
	return set_link(client, SENSORD_LINK_RESTARTED, "sensord was restarted");
}

static bool wanted(struct sensord *client, int64_t time_ns)
{
	const int64_t daemon_ns = time_ns - client->offset_ns,
		      age_ns = daemon_ns - client->message->time_ns;
	const bool is_sample = client->message->device != DEVICE_NONE;

	/* An old sample behind a fresh status was late at the device, and nothing newer is waiting.
	 */
	if (!is_sample)
		client->stated_ns = client->message->time_ns;
	client->catching_up =
		client->catching_up
			? age_ns > PRESENT_NS
			: age_ns > BEHIND_NS && daemon_ns - client->stated_ns > SUSPECT_NS;
	/* What is rare is state, and no later event makes up for it. */
	if (client->catching_up && is_sample && !client->keep_backlog)
		return false;
	for (size_t i = 0; i < client->subscription_count; i++)
		if (strncmp(client->topic, client->subscriptions[i],
		            strlen(client->subscriptions[i])) == 0)
			return true;
	return false;
}

static void describe(struct sensord *client)
{
	const Pb__Event *message = client->message;
	const Pb__Quality *quality = message->quality;
	struct sensord_event *event = &client->event;

	*event = (struct sensord_event){
		.type = SENSORD_EVENT_OTHER,
		.topic = client->topic,
		.sequence = message->sequence,
		.time_ns = message->time_ns,
		.device_time_s = message->device_time_s,
		.encoded = zmq_msg_data(&client->frame),
		.encoded_size = zmq_msg_size(&client->frame),
	};
	if (quality)
		event->quality = (quality->settling ? SENSORD_QUALITY_SETTLING : 0) |
		                 (quality->saturated ? SENSORD_QUALITY_SATURATED : 0) |
		                 (quality->gap ? SENSORD_QUALITY_GAP : 0) |
		                 (quality->simulated ? SENSORD_QUALITY_SIMULATED : 0) |
		                 (quality->too_fast ? SENSORD_QUALITY_TOO_FAST : 0);

	const enum topic topic = topic_find(client->topic);

	if (topic != TOPIC_COUNT) {
		if (client->sequences[topic] && message->sequence > client->sequences[topic])
			event->missed = message->sequence - client->sequences[topic] - 1;
		client->sequences[topic] = message->sequence;
	}

	if (message->payload_case == PB__EVENT__PAYLOAD_ORIENTATION) {
		event->type = SENSORD_EVENT_ORIENTATION;
		event->orientation.w = message->orientation->w;
		event->orientation.x = message->orientation->x;
		event->orientation.y = message->orientation->y;
		event->orientation.z = message->orientation->z;
	} else if (message->payload_case == PB__EVENT__PAYLOAD_SPOT) {
		event->type = SENSORD_EVENT_SPOT;
		event->spot.x_mm = message->spot->x_mm;
		event->spot.y_mm = message->spot->y_mm;
		event->spot.off_screen = message->spot->off_screen;
	} else if (message->payload_case == PB__EVENT__PAYLOAD_TRAJECTORY) {
		event->type = SENSORD_EVENT_TRAJECTORY;
		event->trajectory = (struct sensord_point){ message->trajectory->x_mm,
			                                    message->trajectory->y_mm,
			                                    message->trajectory->z_mm };
	}
}

/* ZeroMQ gives up for good on a daemon that has refused its key, though the key may be allowed
 * later. */
static void knock_again(struct sensord *client, int64_t time_ns)
{
	if (!client->keys.host[0] || time_ns - client->knocked_ns < SILENT_NS)
		return;
	client->knocked_ns = time_ns;
	zmq_disconnect(client->stream, client->stream_endpoint.url);
	zmq_connect(client->stream, client->stream_endpoint.url);
}

static bool check_link(struct sensord *client, int64_t time_ns)
{
	const int64_t quiet_ns = time_ns - client->heard_ns;
	struct problem problem;

	if ((client->link == SENSORD_LINK_UP && quiet_ns < SUSPECT_NS) ||
	    time_ns - client->probed_ns < PROBE_NS)
		return false;
	/* After a pause of our own, ZeroMQ's thread needs a moment to hand over what is queued. */
	if (client->link == SENSORD_LINK_UP &&
	    time_ns - client->probed_ns > SUSPECT_NS + PROBE_NS && quiet_ns > SILENT_NS) {
		client->heard_ns = time_ns - SUSPECT_NS;
		return false;
	}
	client->probed_ns = time_ns;

	const int error = daemon_probe(client, &problem);

	if (!error && quiet_ns <= SILENT_NS)
		return false;
	if (!error) {
		knock_again(client, time_ns);
		daemon_silent(client, "sends nothing", &problem);
		return set_link(client, SENSORD_LINK_SILENT, problem.text);
	}
	client->heard_ns = time_ns;
	return set_link(client, error == -EACCES ? SENSORD_LINK_FORBIDDEN : SENSORD_LINK_ABSENT,
	                problem.text);
}

static bool find_event(struct sensord *client)
{
	while (client->held || receive(client)) {
		const int64_t time_ns = now_ns();

		client->held = client->message && hear_daemon(client, time_ns);
		if (client->held)
			return true;
		if (client->message && wanted(client, time_ns)) {
			describe(client);
			return true;
		}
	}
	return check_link(client, now_ns());
}

static bool more_queued(const struct sensord *client)
{
	int events = 0;
	size_t size = sizeof(events);

	return client->held || (zmq_getsockopt(client->stream, ZMQ_EVENTS, &events, &size) == 0 &&
	                        (events & ZMQ_POLLIN));
}

int sensord_next(struct sensord *client, const struct sensord_event **event, int timeout_ms)
{
	const int64_t deadline_ns = now_ns() + timeout_ms * NS_PER_MS;

	if (!client->stream) {
		errno = ENOTCONN;
		return client_fail(client, "wait for events without a subscription");
	}
	while (!find_event(client)) {
		const int64_t left_ns = deadline_ns - now_ns();

		/* Asking for ZMQ_EVENTS also takes the wake-up that ZeroMQ's descriptor holds. */
		if (more_queued(client))
			continue;
		client->draining = false;
		wake_after(client, client->link == SENSORD_LINK_UP &&
		                                   now_ns() - client->heard_ns < SUSPECT_NS
		                           ? SUSPECT_NS
		                           : PROBE_NS);
		if (timeout_ms >= 0 && left_ns <= 0)
			return 0;
		if (poll(&(struct pollfd){ client->epoll_fd, POLLIN }, 1,
		         timeout_ms < 0 ? -1 : (int)(left_ns / NS_PER_MS) + 1) < 0)
			return client_fail(client, "wait for events");
	}
	if (!client->draining && more_queued(client)) {
		client->draining = true;
		wake_after(client, 1);
	}
	*event = &client->event;
	return 1;
}
