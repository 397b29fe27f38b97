/*
 * A head sensor or a wheel, whatever drives it: bytes go in, and timed samples come out. There is
 * no I/O and no clock here, so real devices, the simulation and tests all take the same path.
 */
#pragma once

#include "daemon/core/messages/values.h"
#include "daemon/devices/clock.h"
#include "proto/common/problem.h"
#include "proto/wire/loss.h"
#include "proto/wire/messages.h"

struct device_listener {
	/* What follows has nothing to do with what came before: a new device, or a restarted one.
	 */
	void (*began)(void *data);
	void (*sample)(void *data, const struct sample *sample, int64_t time_ns);
	/* Something that `status` shows has changed, other than a counter. */
	void (*changed)(void *data);
};

struct device_counters {
	uint64_t samples, lost_in_device, lost_in_transit, skipped_bytes;
	uint32_t connections, restarts;
};

struct device {
	enum wire_kind kind;
	const struct device_listener *listener;
	void *listener_data;
	/* Set by a driver that can reach the device. False if the command could not be queued. */
	bool (*command)(void *driver, enum wire_command command, uint16_t value);
	void *driver;

	Pb__DeviceState state;
	struct problem message;
	char location[128];
	struct device_counters counters;

	bool greeted;
	struct wire_hello hello;
	/* Empty for a replay. */
	char serial[2 * WIRE_SERIAL_SIZE + 1];
	struct wire_health health;
	bool laser_on;

	struct wire_decoder decoder;
	struct wire_ledger ledger;
	struct device_clock clock;
	bool lost_some;
	int64_t attached_ns, heard_ns;
};

void device_init(struct device *device, enum wire_kind kind, const struct device_listener *listener,
                 void *listener_data);

/* "head" or "wheel". */
const char *device_name(const struct device *device);

__attribute__((format(printf, 3, 4))) void
device_set_state(struct device *device, Pb__DeviceState state, const char *format, ...);

void device_attach(struct device *device, const char *location, int64_t time_ns);
void device_feed(struct device *device, const uint8_t *bytes, size_t size, int64_t arrival_ns);

/* Takes what is left in the decoder. The caller then sets the state. */
void device_detach(struct device *device, int64_t time_ns);

/* For a source that has samples already. Set `hello` and call the listener's `began` first. */
void device_deliver(struct device *device, const struct sample *sample, int64_t time_ns);

/* Notices silence. Call it about once a second. */
void device_check(struct device *device, int64_t time_ns);

/* False unless the device has said hello and its driver takes commands. */
bool device_command(struct device *device, enum wire_command command, uint16_t value);
