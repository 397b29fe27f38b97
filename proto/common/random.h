/* SplitMix64: the same numbers from the same seed, on every machine and in every release. */
#pragma once

#include <stdint.h>

#include "proto/common/vec3.h"

static inline uint64_t random_next(uint64_t *state)
{
	uint64_t z = *state += UINT64_C(0x9e3779b97f4a7c15);

	z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
	return z ^ z >> 31;
}

static inline double random_between(uint64_t *state, double low, double high)
{
	return low + (high - low) * (double)(random_next(state) >> 11) * 0x1p-53;
}

static inline double random_normal(uint64_t *state)
{
	const double radius = sqrt(-2 * log(1 - random_between(state, 0, 1)));

	return radius * cos(random_between(state, 0, 2 * M_PI));
}

static inline struct vec3 random_vec3(uint64_t *state, double sd)
{
	const double x = random_normal(state), y = random_normal(state), z = random_normal(state);

	return (struct vec3){ sd * x, sd * y, sd * z };
}
