/* Follows the step rate through a run, whether or not there are steps. */
#pragma once

#include "daemon/core/gait/signal.h"

/* Returns the likeliest time of one step, in samples, at each sample. */
double *rhythm_of(struct arena *arena, const struct run *run);
