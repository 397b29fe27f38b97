/* Where a simulated device truly is. */
#pragma once

#include <stdint.h>

#include "daemon/core/motion/quat.h"

#define SIM_RATE_HZ 200
#define SIM_STEP_S (1.0 / SIM_RATE_HZ)

struct sim_pose {
	struct quat world_from_body;
	/* Of the sensor chips. */
	struct vec3 place_mm;
	/* The wheel's rim, against its body. */
	double rolled_mm;
	uint8_t buttons;
};

/* A hand carrying a device from one place of rest to another. Starts zeroed, as done. */
struct glide {
	struct sim_pose from;
	struct vec3 turn_rad, shift_mm;
	double elapsed_s, duration_s;
};

/* With `circles`, it also goes that many times round the vertical. */
void glide_start(struct glide *glide, const struct sim_pose *from, const struct sim_pose *to,
                 double circles);

/* False, leaving the pose alone, once it has arrived. */
bool glide_step(struct glide *glide, struct sim_pose *pose);

/* From 0 to 1 with the least jerk, as people move. */
double ease(double share);
