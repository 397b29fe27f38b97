/* A phone's recording in; bouts, steps, scores and spectra out. */
#pragma once

#include "daemon/core/motion/motion.h"
#include "proto/common/problem.h"
#include "proto/message/arena.h"

#define CURVE_K_DEFAULT 0.04
#define WALK_RATE_MIN_HZ 8.0
/* Without the gaps. */
#define WALK_MAX_S 86400.0

enum {
	WALK_FORMAT = 1,
	WALK_SAMPLES_MAX = 10000000,
	WALK_BREAKS_MAX = 1000
};

/* One that comes from outside must pass this first. */
bool walk_check(const Pb__Walk *walk, struct problem *problem);
/* A walk without walking gets no bouts, and the flag no_walking. */
Pb__ExamResult *gait_analyse(struct arena *arena, const Pb__Walk *walk, enum method method,
                             double k);
/* As an exam of nobody yet. */
Pb__ExamSetup *walk_setup(struct arena *arena, const Pb__Walk *walk);
