/* Algorithms 2 and 3 of Tatarnikova and Pupynin, for comparison. Neither is fit for a patient. */
#pragma once

#include "daemon/core/gait/bouts.h"

/* Fragments whose three axes peak at one frequency. Their steps are only that frequency's beats. */
struct bout_list paper_bouts_of(struct arena *arena, const struct run *run);
/* From the vertical, forward and sideways spectra. */
Pb__PaperRule *paper_rule(struct arena *arena, Pb__Spectrum *const spectra[3]);
