#include "daemon/core/neck/smoothness.h"

#include <stdlib.h>

#include "daemon/core/motion/spectrum.h"

#define BAND_HZ 10.0
#define FLOOR 0.05
/* Longer than this between two points is a break, not a speed. */
#define STEP_MAX_S 1.0

enum {
	PADDING = 16
};

double sparc(const float *speeds, size_t count, double rate_hz)
{
	const size_t size = PADDING * power_of_two(count);
	const size_t top = (size_t)(fmin(BAND_HZ / rate_hz, 0.5) * (double)size);
	float *spectrum = count > 1 ? spectrum_new(speeds, count, size) : NULL;
	double length = 0;
	size_t last = 0;

	if (!spectrum)
		return NAN;
	/* No speed is negative, so the first bin is the greatest. */
	for (size_t i = 0; i <= top && spectrum[0] > 0; i++)
		if (spectrum[i] >= FLOOR * spectrum[0])
			last = i;
	for (size_t i = 1; i <= last; i++)
		length += hypot(1.0 / (double)last, (spectrum[i] - spectrum[i - 1]) / spectrum[0]);
	free(spectrum);
	return last > 0 ? -length : NAN;
}

static void add_window(const struct smoothness *smoothness, double *sum, double *weight)
{
	const double value = sparc(smoothness->speeds_mms, smoothness->count, SMOOTHNESS_RATE_HZ);

	if (isnan(value))
		return;
	*sum += value * (double)smoothness->count;
	*weight += (double)smoothness->count;
}

void smoothness_add(struct smoothness *smoothness, struct point step_mm, double dt_s)
{
	const double period_s = 1.0 / SMOOTHNESS_RATE_HZ;

	for (double left_s = dt_s; left_s > 1e-9 && dt_s < STEP_MAX_S;) {
		const double part_s = fmin(left_s, period_s - smoothness->filled_s);

		smoothness->moved_mm =
			point_add_scaled(smoothness->moved_mm, step_mm, part_s / dt_s);
		smoothness->filled_s += part_s;
		left_s -= part_s;
		if (smoothness->filled_s < period_s - 1e-9)
			break;
		if (smoothness->count == SMOOTHNESS_WINDOW) {
			add_window(smoothness, &smoothness->sum, &smoothness->weight);
			smoothness->count = 0;
		}
		smoothness->speeds_mms[smoothness->count++] =
			(float)(point_norm(smoothness->moved_mm) / period_s);
		smoothness->moved_mm = (struct point){ 0 };
		smoothness->filled_s = 0;
	}
}

double smoothness_sparc(const struct smoothness *smoothness)
{
	double sum = smoothness->sum, weight = smoothness->weight;

	add_window(smoothness, &sum, &weight);
	return weight > 0 ? sum / weight : NAN;
}
