/* Finds the steps in a run, and the stretches in which they make a walk. */
#pragma once

#include "daemon/core/gait/signal.h"

/* Times are in samples from the start of the run. */
struct bout {
	double start, end;
	double *steps;
	size_t step_count;
};

struct bout_list {
	struct bout *items;
	size_t count, room;
};

struct bout_list bouts_of(struct arena *arena, const struct run *run);
void bout_add(struct arena *arena, struct bout_list *bouts, struct bout bout);
