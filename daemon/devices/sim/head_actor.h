/*
 * The simulated patient's head. The sensor first lies still for a moment; with nothing asked,
 * the head then traces a figure of eight.
 */
#pragma once

#include "daemon/devices/sim/patient.h"
#include "daemon/devices/sim/pose.h"

/* The simulated room's image: upright, with its centre level with the pivot of the head. */
#define SIM_SCREEN_WIDTH_MM 2000.0
#define SIM_SCREEN_HEIGHT_MM 1200.0
#define SIM_SCREEN_DISTANCE_MM 3000.0

enum {
	HEAD_ACTOR_LAG_STEPS = SIM_RATE_HZ / 10
};

struct head_actor {
	struct patient patient;
	struct sim_pose pose;

	double t_s;
	struct cue cue;
	double cue_s;
	/* What was meant in the last moments: the muscles act on the oldest. */
	struct quat goals[HEAD_ACTOR_LAG_STEPS];
	unsigned oldest;
	/* The pose without its tremor. */
	struct sim_pose steady;
	struct vec3 rate_rads;
	struct glide glide;
	double tremor_share;
	/* From the spot to where the nose points. */
	struct vec3 correction_mm;
};

void head_actor_init(struct head_actor *actor, const struct patient *patient);
void head_actor_step(struct head_actor *actor, struct cue cue);
