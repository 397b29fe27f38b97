/* A calibration as a message, and back. */
#pragma once

#include "daemon/core/messages/values.h"
#include "daemon/core/motion/calibration.h"
#include "proto/common/problem.h"

enum {
	CALIBRATION_FORMAT = 1
};

Pb__Calibration *calibration_new(struct arena *arena, const struct calibration *calibration,
                                 bool simulated);

/* Refuses a newer format, and values that no sound device gives. */
bool calibration_value(const Pb__Calibration *message, struct calibration *calibration,
                       struct problem *problem);

/* The names of the parts that are done. Returns their number. */
size_t calibration_names(struct arena *arena, const struct calibration *calibration, char ***names);
