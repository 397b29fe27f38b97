#include "daemon/core/motion/spectrum.h"

#include <kiss_fftr.h>

float *spectrum_new(const float *values, size_t count, size_t size)
{
	kiss_fftr_cfg plan = kiss_fftr_alloc((int)size, 0, NULL, NULL);
	kiss_fft_cpx *bins = calloc(size / 2 + 1, sizeof(*bins));
	float *padded = plan && bins ? calloc(size, sizeof(*padded)) : NULL;

	if (padded) {
		memcpy(padded, values, count * sizeof(*padded));
		kiss_fftr(plan, padded, bins);
		for (size_t i = 0; i <= size / 2; i++)
			padded[i] = sqrtf(bins[i].r * bins[i].r + bins[i].i * bins[i].i);
	}
	free(bins);
	kiss_fftr_free(plan);
	return padded;
}

size_t power_of_two(size_t least)
{
	size_t power = 2;

	while (power < least)
		power *= 2;
	return power;
}
