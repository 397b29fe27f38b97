/* The daemon's own decoding of what a firmware sends, without the daemon around it. */
#pragma once

#include "daemon/devices/device.h"

extern struct host {
	struct device device;
	struct sample last;
	/* Since host_run began. */
	int samples, with_accel, with_mag, button_changes;
	unsigned quality;
	double longest_step_s;
	struct vec3 mag_ut;
} host;

void host_init(enum wire_kind kind);
void host_receive(const uint8_t *bytes, size_t size);

/* Runs the MCU, and counts afresh. */
void host_run(double seconds);

/* What `sensorctl status` would say, in one string. */
const char *host_faults(void);
