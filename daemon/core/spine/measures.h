/* What a sweep says about the back, the neck or any surface. docs/exams.md defines each measure. */
#pragma once

#include "daemon/core/cue.h"
#include "daemon/core/exam/flags.h"
#include "daemon/core/exam/scores.h"
#include "daemon/core/spine/curve.h"

/* In the order of enum posture, and ending with NULL. */
extern const char *const posture_names[];
#define POSTURE_CHOICES "standing|flexion|extension|left|right|cervical|surface"

void spine_measures(const Pb__Path *curve, enum posture posture, struct scores *scores);
/* Bits of enum trial_flag. */
unsigned sweep_flags(const struct sweep *sweep, const Pb__Path *curve, enum posture posture);
