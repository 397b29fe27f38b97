#include "daemon/core/gait/paper.h"

#include <stdlib.h>

#include "daemon/core/motion/spectrum.h"

/* The paper gives neither a fragment's length nor the tolerance. */
#define TOLERANCE_HZ 0.2

enum {
	FRAGMENT = 256
};

static double peak_hz(const struct vec3 *accel_ms2, int axis)
{
	float values[FRAGMENT];
	int best = 1;

	for (int i = 0; i < FRAGMENT; i++)
		values[i] = (float)vec3_at(accel_ms2[i], axis);

	float *amplitudes = spectrum_new(values, FRAGMENT, FRAGMENT);

	for (int bin = 1; amplitudes && bin <= FRAGMENT / 2; bin++)
		best = amplitudes[bin] > amplitudes[best] ? bin : best;
	free(amplitudes);
	return best * GAIT_RATE_HZ / FRAGMENT;
}

static bool agree(double a_hz, double b_hz, double c_hz)
{
	return fmax(fmax(a_hz, b_hz), c_hz) - fmin(fmin(a_hz, b_hz), c_hz) <= TOLERANCE_HZ;
}

struct bout_list paper_bouts_of(struct arena *arena, const struct run *run)
{
	struct bout_list bouts = { 0 };

	for (size_t first = 0; first + FRAGMENT <= run->count; first += FRAGMENT) {
		const struct vec3 *fragment = run->accel_ms2 + first;
		const double beat_hz = peak_hz(fragment, 1);
		struct bout bout = { (double)first, (double)first + FRAGMENT - 1,
			             .step_count = (size_t)(beat_hz * FRAGMENT / GAIT_RATE_HZ) };

		if (!agree(peak_hz(fragment, 0), beat_hz, peak_hz(fragment, 2)) ||
		    bout.step_count < 3)
			continue;
		bout.steps = arena_array(arena, bout.step_count, sizeof(double));
		for (size_t i = 0; i < bout.step_count; i++)
			bout.steps[i] = bout.start + (double)i * GAIT_RATE_HZ / beat_hz;
		bout_add(arena, &bouts, bout);
	}
	return bouts;
}

Pb__PaperRule *paper_rule(struct arena *arena, Pb__Spectrum *const spectra[3])
{
	const double vertical = spectra[0]->peak_ms2, forward = spectra[1]->peak_ms2,
		     sideways = spectra[2]->peak_ms2;
	Pb__PaperRule *rule = ARENA_NEW(arena, paper_rule);

	rule->scoliosis_rule =
		!agree(spectra[0]->peak_hz, spectra[1]->peak_hz, spectra[2]->peak_hz);
	rule->healthy_rule = !rule->scoliosis_rule && vertical > fmax(forward, sideways);
	rule->coxarthrosis_sign = !rule->scoliosis_rule && forward > fmax(vertical, sideways);
	return rule;
}
