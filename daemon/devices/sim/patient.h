/* The simulated patient's abilities, which examinations should find again. */
#pragma once

#include "daemon/core/cue.h"

struct patient {
	/* Each way from neutral. */
	double rotation_deg, flexion_deg, extension_deg, side_bend_deg;
	/* Past the target, with the eyes shut. */
	double overshoot_deg;
	double tremor_deg;
	/* Standing; lordosis is negative. The back's length is from C7 to the sacral dimples. */
	double kyphosis_deg, lordosis_deg, sacral_deg, back_mm;
};

#define PATIENT_DEFAULT ((struct patient){ 70, 50, 60, 40, 3, 0.05, 40, -30, 15, 500 })
