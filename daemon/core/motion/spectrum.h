#pragma once

#include <stddef.h>

/*
 * The magnitudes of the Fourier transform of `count` values, padded with zeros to an even `size`.
 * Returns size / 2 + 1 of them, to be freed, or NULL without memory.
 */
float *spectrum_new(const float *values, size_t count, size_t size);
/* The least power of two that is at least this. */
size_t power_of_two(size_t least);
