/* Tells when a head is being held still, and where. */
#pragma once

#include "daemon/core/motion/quat.h"

/* Starts zeroed. */
struct stillness {
	struct quat anchor;
	double waited_s, held_s, summed_s;
	struct vec3 sum_rad;
};

/* True once the pose has held for a second. The longer that takes, the more tremor passes. */
bool stillness_add(struct stillness *stillness, struct quat pose, double dt_s);
/* The mean since the hold was half a second old. */
struct quat stillness_pose(const struct stillness *stillness);

/* A pose as a turn from a neutral one, in the patient's frame. */
struct quat turn_from_neutral(struct quat neutral, struct quat pose);
