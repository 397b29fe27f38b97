#include "daemon/devices/wheel_serial.h"

#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>

#include "proto/common/now.h"

/* Opening resets a Nano, whose bootloader then takes up to two seconds. */
#define HELLO_WAIT_NS (4 * NS_PER_S)
/* Only for the configured port: opening somebody else's would reset it again and again. */
#define RETRY_NS (10 * NS_PER_S)

struct candidate {
	struct wheel_serial *wheel;
	/* The path is empty for a free slot. */
	struct serial_name name;
	struct serial_port port;
	sd_event_source *source;
	struct wire_decoder decoder;
	int64_t opened_ns;
	bool rejected;
};

struct wheel_serial {
	sd_event *loop;
	struct device *device;
	struct serial_choice choice;
	struct candidate candidates[SERIAL_PORTS_MAX];
	struct candidate *chosen;
};

static void release(struct candidate *candidate)
{
	candidate->source = sd_event_source_disable_unref(candidate->source);
	serial_close(&candidate->port);
}

static void forget(struct candidate *candidate)
{
	release(candidate);
	*candidate = (struct candidate){ 0 };
}

static void adopt(struct candidate *candidate, const struct wire_frame *hello)
{
	struct wheel_serial *wheel = candidate->wheel;
	const int64_t time_ns = now_ns();
	uint8_t bytes[WIRE_FRAME_MAX];

	for (int i = 0; i < SERIAL_PORTS_MAX; i++)
		if (&wheel->candidates[i] != candidate)
			release(&wheel->candidates[i]);
	wheel->chosen = candidate;
	device_attach(wheel->device, candidate->name.path, time_ns);
	device_feed(wheel->device, bytes, wire_encode(hello, bytes), time_ns);
	device_feed(wheel->device, candidate->decoder.held, candidate->decoder.held_size, time_ns);
}

static void take_bytes(struct candidate *candidate, const uint8_t *bytes, size_t size)
{
	struct wheel_serial *wheel = candidate->wheel;
	struct wire_frame frame;
	struct wire_hello hello;

	while (!wheel->chosen && wire_decode(&candidate->decoder, &bytes, &size, &frame))
		if (wire_unpack_hello(&frame, &hello) && hello.kind == wheel->device->kind)
			adopt(candidate, &frame);
	if (wheel->chosen)
		device_feed(wheel->device, bytes, size, now_ns());
}

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *data)
{
	struct candidate *candidate = data;
	struct wheel_serial *wheel = candidate->wheel;
	uint8_t bytes[4096];
	const int count = serial_read(&candidate->port, bytes, sizeof(bytes));

	(void)source;
	(void)fd;
	if (count > 0) {
		take_bytes(candidate, bytes, (size_t)count);
		return 0;
	}
	/* After an unplug a read gives 0, just as for no data. */
	if (count == 0 && !(events & (EPOLLHUP | EPOLLERR)))
		return 0;
	forget(candidate);
	if (wheel->chosen == candidate) {
		wheel->chosen = NULL;
		device_detach(wheel->device, now_ns());
		device_set_state(wheel->device, DEVICE_STATE_ABSENT, "not plugged in");
	}
	return 0;
}

static bool listen_to(struct candidate *candidate, struct problem *problem)
{
	if (!serial_open(&candidate->port, candidate->name.path, WIRE_SERIAL_BAUD, problem))
		return false;

	const int error = sd_event_add_io(candidate->wheel->loop, &candidate->source,
	                                  candidate->port.fd, EPOLLIN, on_readable, candidate);

	if (error < 0) {
		release(candidate);
		return problem_set(problem, "cannot wait for %s: %s", candidate->name.path,
		                   strerror(-error));
	}
	candidate->decoder = (struct wire_decoder){ 0 };
	candidate->opened_ns = now_ns();
	return true;
}

static bool same_plug(const struct serial_name *a, const struct serial_name *b)
{
	return a->plug == b->plug && strcmp(a->path, b->path) == 0;
}

static void update_candidates(struct wheel_serial *wheel)
{
	struct serial_name names[SERIAL_PORTS_MAX];
	size_t count = serial_list(&wheel->choice, names);

	for (int i = 0; i < SERIAL_PORTS_MAX; i++) {
		size_t found = 0;

		while (found < count && !same_plug(&names[found], &wheel->candidates[i].name))
			found++;
		if (found < count)
			names[found] = names[--count];
		else
			forget(&wheel->candidates[i]);
	}
	for (int i = 0; i < SERIAL_PORTS_MAX && count > 0; i++)
		if (!wheel->candidates[i].name.path[0])
			wheel->candidates[i] =
				(struct candidate){ .wheel = wheel, .name = names[--count] };
}

void wheel_serial_check(struct wheel_serial *wheel)
{
	const char *listening = NULL, *rejected = NULL;
	struct problem problem = { "" };

	if (wheel->chosen)
		return;
	update_candidates(wheel);
	for (struct candidate *each = wheel->candidates;
	     each < wheel->candidates + SERIAL_PORTS_MAX; each++) {
		const int64_t age_ns = now_ns() - each->opened_ns;

		if (!each->name.path[0])
			continue;
		if (each->source && age_ns > HELLO_WAIT_NS) {
			release(each);
			each->rejected = true;
		} else if (each->rejected && wheel->choice.port[0] &&
		           age_ns > HELLO_WAIT_NS + RETRY_NS) {
			each->rejected = false;
		}
		if (each->rejected)
			rejected = each->name.path;
		else if (each->source || listen_to(each, &problem))
			listening = each->name.path;
	}

	if (listening)
		device_set_state(wheel->device, DEVICE_STATE_CONNECTING, "listening for it on %s",
		                 listening);
	else if (problem.text[0])
		device_set_state(wheel->device, DEVICE_STATE_FORBIDDEN, "%s", problem.text);
	else if (rejected)
		device_set_state(wheel->device, DEVICE_STATE_ABSENT,
		                 "not plugged in; what is on %s is no wheel, or lacks its firmware",
		                 rejected);
	else
		device_set_state(wheel->device, DEVICE_STATE_ABSENT, "not plugged in");
}

struct wheel_serial *wheel_serial_new(sd_event *loop, struct device *device,
                                      const struct serial_choice *choice)
{
	struct wheel_serial *wheel = calloc(1, sizeof(*wheel));

	if (!wheel)
		return NULL;
	wheel->loop = loop;
	wheel->device = device;
	wheel->choice = *choice;
	wheel_serial_check(wheel);
	return wheel;
}

void wheel_serial_free(struct wheel_serial **wheel)
{
	for (int i = 0; *wheel && i < SERIAL_PORTS_MAX; i++)
		release(&(*wheel)->candidates[i]);
	free(*wheel);
	*wheel = NULL;
}
