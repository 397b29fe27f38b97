/* The neck's three planes of movement, for the exams that need no screen. */
#pragma once

#include "daemon/core/exam/kind.h"

enum plane {
	PLANE_ROTATION,
	PLANE_FLEXION,
	PLANE_SIDE_BEND,
	PLANES
};

/* Less than this is fidgeting. */
#define MOVED_DEG 5.0

/* Left, nose down and right are positive. */
double plane_angle_deg(struct quat from_neutral, enum plane plane);
/* One along the plane's axis, the way that its angle grows, for a cue. */
struct vec3 plane_axis(enum plane plane);

/* Waits for the head to be held still, and then starts measuring from that pose. */
bool await_neutral(struct exam *exam, double dt_s, struct quat *neutral);
/* Whether a movement has reached its end: it is held there, or is on its way back. */
bool await_end(struct exam *exam, double dt_s, double angle_deg, double peak_deg);
