/* A sweep as a curve on the skin: from the top down, with distances along it. */
#pragma once

#include "daemon/core/spine/sweep.h"
#include "proto/message/arena.h"

/*
 * Takes a sweep made in either direction, with the wheel either way round, and leaves out what was
 * rolled twice. In the result, rolled_mm is the distance along the skin. It has at least one point.
 */
Pb__Path *curve_of_sweep(struct arena *arena, const struct sweep *sweep);

double curve_length_mm(const Pb__Path *curve);
/* Beyond its ends, the ends. */
struct vec3 curve_at(const Pb__Path *curve, double along_mm);
/* The upward chord over 20 mm of skin. */
struct vec3 curve_upward(const Pb__Path *curve, double along_mm);
/* Where the sacral dimples were marked, or else where they usually are. */
double curve_dimples_mm(const Pb__Path *curve, bool *marked);
