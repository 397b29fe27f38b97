/* Where samples come from: the real drivers, or else a simulation and a replay. */
#pragma once

#include "daemon/devices/head_usb.h"
#include "daemon/devices/replay.h"
#include "daemon/devices/simulation.h"
#include "daemon/devices/wheel_serial.h"
#include "daemon/service/config.h"

/* Starts zeroed but for the first six fields. */
struct sources {
	bool simulate;
	const char *replay_path;
	struct device *head, *wheel;
	cue_source *cue;
	void *cue_data;

	struct head_usb *usb;
	struct wheel_serial *serial, *head_serial;
	struct simulation *simulation;
	struct replay *replay;
};

bool sources_open(struct sources *sources, sd_event *loop, const struct config *config,
                  struct problem *problem);
void sources_close(struct sources *sources);

/* Looks for devices, and notices silence. Call it about once a second. */
void sources_check(struct sources *sources, int64_t time_ns);
