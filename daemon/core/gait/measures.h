/* Adds up what bouts say about a walk. docs/gait.md defines each measure. */
#pragma once

#include "daemon/core/exam/scores.h"
#include "daemon/core/gait/bouts.h"

enum gait_axis {
	AXIS_VERTICAL,
	AXIS_FORWARD,
	AXIS_SIDEWAYS,
	GAIT_AXES
};

enum {
	SPECTRUM_SIZE = 1024,
	SPECTRUM_BINS = SPECTRUM_SIZE / 2 + 1
};

#define BIN_HZ (GAIT_RATE_HZ / SPECTRUM_SIZE)

extern const char *const gait_axis_names[GAIT_AXES];

/* Starts zeroed but for `top_hz`, above which the recording holds nothing. */
struct gait_sums {
	double top_hz;
	double samples, steps;
	struct tally cadences_spm, step_times, harmonic_ratios[GAIT_AXES];
	double step_regularity, stride_regularity, regular_samples;
	double square_m2s4[GAIT_AXES], power_m2s4[GAIT_AXES][SPECTRUM_BINS], window_samples;
};

/* The mean of 120 over each stride's time. */
double bout_cadence_spm(const struct bout *bout);
/* Returns the sideways axis, in the phone's. */
struct vec3 gait_sums_add(struct gait_sums *sums, struct arena *scratch, const struct run *run,
                          const struct bout *bout);
void gait_scores(const struct gait_sums *sums, struct scores *scores);
/* With Algorithm 4's curve for that k. */
Pb__Spectrum *gait_spectrum(const struct gait_sums *sums, enum gait_axis axis, double k,
                            struct arena *arena);
/* Algorithm 4, again for another k. */
void spectrum_set_curve(Pb__Spectrum *spectrum, double k, struct arena *arena);
