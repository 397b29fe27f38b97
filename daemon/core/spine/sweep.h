/* One sweep's samples, kept so that its path can be worked out again with hindsight. */
#pragma once

#include "daemon/core/spine/roll.h"

enum {
	SWEEP_LANDMARKS_MAX = 16,
	/* Two minutes of the wheel. */
	SWEEP_LIVE_POINTS = 24000,
};

struct sweep_point {
	double t_s, dt_s;
	struct vec3 gyro_rads, accel_ms2;
	/* In whole ticks' worth. */
	double rolled_mm;
	/* The live estimates, until sweep_refine replaces them. */
	struct quat orientation;
	struct vec3 contact_mm;
	/* Refined: the distance rolled, smooth between ticks. */
	double smooth_mm;
};

/* Starts zeroed. Both arrays hold `capacity`. */
struct sweep {
	struct sweep_point *points;
	struct roll_mark *marks;
	size_t count, capacity;
	/* Indices of points. */
	size_t landmarks[SWEEP_LANDMARKS_MAX];
	size_t landmark_count;
	/* Every flag that any sample had while the wheel rolled. */
	unsigned quality;
};

/* Makes room for that many points, and keeps those that are there. */
bool sweep_reserve(struct sweep *sweep, size_t capacity);
void sweep_release(struct sweep *sweep);

/*
 * Rewrites each point's orientation and contact, in the patient's frame. `bias_rads` is NULL if no
 * rest has shown the gyro's bias; the moments when the wheel stood then serve.
 */
void sweep_refine(struct sweep *sweep, const struct wheel_geometry *geometry,
                  const struct vec3 *bias_rads);
