/*
 * What a pipeline has learnt, as a message. The daemon starts its own pipeline again from this
 * message when an exam begins, so the stored samples lead to the very same numbers.
 */
#pragma once

#include "daemon/core/messages/calibration.h"
#include "daemon/core/neck/head.h"
#include "daemon/core/spine/wheel.h"

Pb__Pipeline *pipeline_of_head(struct arena *arena, const struct head *head, bool simulated);
Pb__Pipeline *pipeline_of_wheel(struct arena *arena, const struct wheel *wheel, bool simulated);
/* Both keep the wheel's storage and what was learnt about temperature. */
bool pipeline_start_head(const Pb__Pipeline *pipeline, struct head *head, struct problem *problem);
bool pipeline_start_wheel(const Pb__Pipeline *pipeline, struct wheel *wheel,
                          struct problem *problem);
