/* A path of any length in bounded memory: points keep a spacing, which doubles when it is full. */
#pragma once

#include "daemon/core/spine/sweep.h"
#include "proto/message/arena.h"

enum {
	TRAIL_POINTS_MAX = 2048
};

/* Starts zeroed. */
struct trail {
	/* The last is always the newest, however near it is to the one before. */
	struct trail_point {
		struct vec3 place_mm;
		double rolled_mm;
	} points[TRAIL_POINTS_MAX];
	size_t count;
	double spacing_mm;
};

void trail_add(struct trail *trail, struct vec3 place_mm, double rolled_mm);
void trail_of_sweep(struct trail *trail, const struct sweep *sweep);

/* With the sweep's landmarks and quality. */
Pb__Path *trail_message(struct arena *arena, const struct trail *trail, const struct sweep *sweep);
