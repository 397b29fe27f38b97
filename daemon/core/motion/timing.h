/* Turns time stamps, which may jitter, stall, jump or be missing, into steps that make sense. */
#pragma once

#include <stdbool.h>

/* Starts zeroed. */
struct timing {
	bool started;
	double last_s;
	double usual_dt_s;
	unsigned steps, gaps_in_a_row;
};

struct step {
	/* The sample's stamp, or where it should have been if it has none. */
	double t_s;
	/* Finite, and never negative. */
	double dt_s;
	/* Samples are missing before this one, or the clock jumped. */
	bool gap;
	/* So many are missing that the motion in between cannot be guessed. */
	bool broken;
};

struct step timing_step(struct timing *timing, double t_s);
