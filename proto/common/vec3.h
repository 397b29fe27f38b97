#pragma once

#include <math.h>
#include <stdbool.h>

struct vec3 {
	double x, y, z;
};

#define VEC3_X ((struct vec3){ 1, 0, 0 })
#define VEC3_Y ((struct vec3){ 0, 1, 0 })
#define VEC3_Z ((struct vec3){ 0, 0, 1 })
#define VEC3_ZERO ((struct vec3){ 0, 0, 0 })
#define VEC3_MISSING ((struct vec3){ NAN, NAN, NAN })

static inline struct vec3 vec3_add(struct vec3 a, struct vec3 b)
{
	return (struct vec3){ a.x + b.x, a.y + b.y, a.z + b.z };
}

static inline struct vec3 vec3_sub(struct vec3 a, struct vec3 b)
{
	return (struct vec3){ a.x - b.x, a.y - b.y, a.z - b.z };
}

static inline struct vec3 vec3_scale(struct vec3 v, double k)
{
	return (struct vec3){ k * v.x, k * v.y, k * v.z };
}

/* a + k b */
static inline struct vec3 vec3_add_scaled(struct vec3 a, struct vec3 b, double k)
{
	return vec3_add(a, vec3_scale(b, k));
}

/* From a at 0 to b at 1. */
static inline struct vec3 vec3_mix(struct vec3 a, struct vec3 b, double share)
{
	return vec3_add_scaled(a, vec3_sub(b, a), share);
}

/* Axis by axis. */
static inline struct vec3 vec3_times(struct vec3 a, struct vec3 b)
{
	return (struct vec3){ a.x * b.x, a.y * b.y, a.z * b.z };
}

static inline double vec3_dot(struct vec3 a, struct vec3 b)
{
	return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct vec3 vec3_cross(struct vec3 a, struct vec3 b)
{
	return (struct vec3){ a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x };
}

static inline double vec3_norm(struct vec3 v)
{
	return sqrt(vec3_dot(v, v));
}

static inline double vec3_distance(struct vec3 a, struct vec3 b)
{
	return vec3_norm(vec3_sub(a, b));
}

/* The zero vector stays zero. */
static inline struct vec3 vec3_unit(struct vec3 v)
{
	const double norm = vec3_norm(v);

	return norm > 0 ? vec3_scale(v, 1 / norm) : v;
}

/* The part of v at right angles to a unit axis. */
static inline struct vec3 vec3_reject(struct vec3 v, struct vec3 axis)
{
	return vec3_add_scaled(v, axis, -vec3_dot(v, axis));
}

static inline double vec3_angle_rad(struct vec3 a, struct vec3 b)
{
	return atan2(vec3_norm(vec3_cross(a, b)), vec3_dot(a, b));
}

static inline double vec3_at(struct vec3 v, int axis)
{
	return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

static inline struct vec3 vec3_transform(const struct vec3 rows[3], struct vec3 v)
{
	return (struct vec3){ vec3_dot(rows[0], v), vec3_dot(rows[1], v), vec3_dot(rows[2], v) };
}

/* The v that the rows transform into `result`; zero if there is no single one. */
static inline struct vec3 vec3_solve(const struct vec3 rows[3], struct vec3 result)
{
	const double volume = vec3_dot(rows[0], vec3_cross(rows[1], rows[2]));
	struct vec3 v = vec3_scale(vec3_cross(rows[1], rows[2]), result.x);

	v = vec3_add_scaled(v, vec3_cross(rows[2], rows[0]), result.y);
	v = vec3_add_scaled(v, vec3_cross(rows[0], rows[1]), result.z);
	return volume != 0 ? vec3_scale(v, 1 / volume) : VEC3_ZERO;
}

/* False for NaN as well. */
static inline bool vec3_within(struct vec3 v, double limit)
{
	return fabs(v.x) <= limit && fabs(v.y) <= limit && fabs(v.z) <= limit;
}
