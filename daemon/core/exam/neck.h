/* The state of one trial of each neck exam. */
#pragma once

#include "daemon/core/exam/stillness.h"
#include "daemon/core/neck/tracing.h"

enum {
	REACH_DIRECTIONS = 72,
	PURSUIT_WAVES = 3
};

struct target {
	struct point place_mm;
	/* 0 if there is none to show. */
	double radius_mm;
};

union neck_trial {
	struct {
		struct tracing scorer;
		double along_mm, length_mm;
	} tracing;
	/* The farthest place reached in each direction. */
	struct point reach_mm[REACH_DIRECTIONS];
	struct {
		struct quat neutral;
		/* Towards the plane's first side, and its second. */
		double peak_deg[2], off_plane_deg[3], peak_speed_dps;
	} range;
	struct {
		struct quat neutral, returned;
		double peak_deg;
		bool has_returned;
	} position;
	struct {
		double rate_rads[2][PURSUIT_WAVES], size_mm[2][PURSUIT_WAVES];
		double error_mm_s, on_s, ahead_s, behind_s, lead_mm2_s, speed_mm2_s;
	} pursuit;
	struct {
		uint64_t random;
		unsigned hits, done;
		struct point from_mm, last_mm;
		double jump_s, on_s, reaction_s, path_mm, overshoot_mm;
		struct smoothness smoothness;
		struct tally times_s, reactions_s, overshoots_mm, straightness, bits, sparcs;
	} jumps;
};
