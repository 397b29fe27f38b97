/* A place on the screen, or a step across it. */
#pragma once

#include <math.h>

struct point {
	double x, y;
};

static inline struct point point_sub(struct point a, struct point b)
{
	return (struct point){ a.x - b.x, a.y - b.y };
}

/* a + k b */
static inline struct point point_add_scaled(struct point a, struct point b, double k)
{
	return (struct point){ a.x + k * b.x, a.y + k * b.y };
}

static inline struct point point_mix(struct point a, struct point b, double share)
{
	return point_add_scaled(a, point_sub(b, a), share);
}

static inline double point_dot(struct point a, struct point b)
{
	return a.x * b.x + a.y * b.y;
}

static inline double point_norm(struct point a)
{
	return sqrt(point_dot(a, a));
}

static inline double point_distance(struct point a, struct point b)
{
	return point_norm(point_sub(a, b));
}
