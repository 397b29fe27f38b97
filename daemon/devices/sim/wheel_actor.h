/*
 * The simulated clinician's hand. With nothing asked it sweeps the standing back again and
 * again, and works the button: to start, to mark the sacral dimples, and to end.
 */
#pragma once

#include "daemon/devices/sim/back.h"
#include "daemon/devices/sim/patient.h"

struct wheel_actor {
	struct patient patient;
	struct sim_pose pose;

	struct cue cue;
	struct back back;
	struct glide glide;
	/* Since the wheel was put down. */
	double t_s;
	double along_mm, speed_mms;
	/* When it reached the dimples, and its end; infinite until then. */
	double marked_s, arrived_s;
};

void wheel_actor_init(struct wheel_actor *actor, const struct patient *patient);
void wheel_actor_step(struct wheel_actor *actor, struct cue cue);
