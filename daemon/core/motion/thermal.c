#include "daemon/core/motion/thermal.h"

#include "daemon/core/motion/smooth.h"

/* Old rest fades, since a chip ages. */
#define BIN_MEMORY_S 600.0
/* Hours at room temperature must not outvote the minutes of warming up. */
#define BIN_WEIGHT_MAX_S 30.0
#define KERNEL_C 6.0
/* Holds the slope near zero until the temperatures seen are spread wider than this. */
#define RIDGE_C 0.5

void thermal_learn(struct thermal *thermal, double temp_c, struct vec3 bias_rads, double dt_s)
{
	const double place = (temp_c - THERMAL_FIRST_C) / THERMAL_BIN_C;

	if (!(place >= 0 && place < THERMAL_BINS && dt_s > 0))
		return;

	struct thermal_bin *bin = &thermal->bins[(int)place];
	const double share = smooth_share(dt_s, bin->rest_s);

	bin->temp_c += (temp_c - bin->temp_c) * share;
	bin->bias_rads = vec3_mix(bin->bias_rads, bias_rads, share);
	bin->rest_s = fmin(bin->rest_s + dt_s, BIN_MEMORY_S);
}

/* A straight line through the bins, weighted by their nearness. */
static struct vec3 fit_at(const struct thermal *thermal, double temp_c)
{
	struct vec3 sum_rads = VEC3_ZERO, moment = VEC3_ZERO;
	double total = 0, sum_c = 0, sum_c2 = 0;

	for (int i = 0; i < THERMAL_BINS; i++) {
		const struct thermal_bin *bin = &thermal->bins[i];
		const double off_c = bin->temp_c - temp_c;
		const double weight = fmin(bin->rest_s, BIN_WEIGHT_MAX_S) /
		                      square(1 + square(square(off_c / KERNEL_C)));

		total += weight;
		sum_c += weight * off_c;
		sum_c2 += weight * square(off_c);
		sum_rads = vec3_add_scaled(sum_rads, bin->bias_rads, weight);
		moment = vec3_add_scaled(moment, bin->bias_rads, weight * off_c);
	}

	const double mean_c = sum_c / total;
	const double variance = sum_c2 / total - square(mean_c) + square(RIDGE_C);
	const struct vec3 mean_rads = vec3_scale(sum_rads, 1 / total);
	const struct vec3 covariance =
		vec3_add_scaled(vec3_scale(moment, 1 / total), mean_rads, -mean_c);

	return vec3_add_scaled(mean_rads, covariance, -mean_c / variance);
}

void thermal_fit(const struct thermal *thermal, struct thermal_curve *curve)
{
	*curve = (struct thermal_curve){ 0 };
	for (int i = 0; i < THERMAL_BINS; i++) {
		if (thermal->bins[i].rest_s <= 0)
			continue;
		if (!curve->known)
			curve->low_c = THERMAL_FIRST_C + i * THERMAL_BIN_C;
		curve->high_c = THERMAL_FIRST_C + (i + 1) * THERMAL_BIN_C;
		curve->known = true;
	}
	for (int i = 0; curve->known && i <= THERMAL_BINS; i++)
		curve->knots_rads[i] = fit_at(thermal, THERMAL_FIRST_C + i * THERMAL_BIN_C);
}

struct vec3 thermal_bias(const struct thermal_curve *curve, double temp_c)
{
	if (!curve->known || isnan(temp_c))
		return VEC3_ZERO;

	const double place =
		(clamp(temp_c, curve->low_c, curve->high_c) - THERMAL_FIRST_C) / THERMAL_BIN_C;
	const int knot = (int)fmin(place, THERMAL_BINS - 1);

	return vec3_mix(curve->knots_rads[knot], curve->knots_rads[knot + 1], place - knot);
}
