/* Both devices in simulated hands, sending real frames into the real decoder. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/devices/device.h"
#include "daemon/devices/sim/patient.h"

struct simulation;

/* Tells what the person with that device is being asked to do. */
typedef struct cue cue_source(void *data, enum wire_kind kind);

struct simulation_settings {
	struct patient patient;
	uint64_t seed;
	/* 1 is real time. */
	double speed;
	cue_source *cue;
	void *cue_data;
};

/* Either device may be NULL. Returns NULL without memory. */
struct simulation *simulation_new(sd_event *loop, const struct simulation_settings *settings,
                                  struct device *head, struct device *wheel);
void simulation_free(struct simulation **simulation);
