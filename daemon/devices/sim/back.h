/* A simulated back, and how the wheel's body lies on it. */
#pragma once

#include "daemon/core/spine/roll.h"
#include "daemon/devices/sim/pose.h"

enum {
	BACK_KNOTS = 3,
	BACK_POINTS = 256
};

/* In the patient's frame, with distances from the top. Beyond its ends the skin runs straight. */
struct back {
	/* Leaning forward is positive. It eases from each knot to the next. */
	double knot_mm[BACK_KNOTS], lean_rad[BACK_KNOTS];
	/* To the left at the top, and fading to none at the last knot. */
	double side_rad;
	double length_mm;

	struct vec3 skin_mm[BACK_POINTS + 1];
};

/* Works out the skin from the fields above it. */
void back_build(struct back *back);

struct vec3 back_skin_mm(const struct back *back, double along_mm);

/* Moves a wheel of the default geometry, without slipping, so that it touches at `to_mm`. */
void back_roll(const struct back *back, double from_mm, double to_mm, struct sim_pose *pose);
