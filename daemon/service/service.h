/* The daemon: all its parts, and the wiring between them. */
#pragma once

#include "daemon/service/calibrator.h"
#include "daemon/service/control.h"
#include "daemon/service/examiner.h"
#include "daemon/service/remote.h"
#include "daemon/service/runtime.h"
#include "daemon/service/sources.h"

/* Starts zeroed but for `config`, and what `sources` is to be. */
struct service {
	struct config config;
	sd_event *loop;
	void *zmq;
	struct runtime runtime;
	struct stream stream;
	struct control control;
	struct remote remote;
	struct shelf shelf;
	struct head_channel head;
	struct wheel_channel wheel;
	struct laser laser;
	struct calibrator calibrator;
	struct examiner examiner;
	struct archive archive;
	Pb__Display display;
	struct sources sources;

	sd_event_source *tick, *status_timer;
	int64_t started_ns, status_ns;
	unsigned ticks;
};

/* Close the service whether or not this succeeds. */
bool service_open(struct service *service, const char *runtime_dir, const char *state_dir,
                  struct problem *problem);
void service_close(struct service *service);
/* Takes the settings that can change while it runs. */
bool service_reload(struct service *service, const struct config *config, struct problem *problem);
/* Ends an exam as interrupted. Returns whether the recorder has yet to store something. */
bool service_wind_down(struct service *service);

/* Has `status` published soon. Changes that come close together share one event. */
void service_changed(void *service);
