/* Rotations as Hamilton quaternions, scalar first. */
#pragma once

#include "proto/common/vec3.h"

struct quat {
	double w, x, y, z;
};

#define QUAT_IDENTITY ((struct quat){ 1, 0, 0, 0 })

/* First b, then a. */
static inline struct quat quat_mul(struct quat a, struct quat b)
{
	return (struct quat){
		a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
		a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
		a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
		a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
	};
}

static inline struct quat quat_inverse(struct quat q)
{
	return (struct quat){ q.w, -q.x, -q.y, -q.z };
}

static inline struct quat quat_unit(struct quat q)
{
	const double k = 1 / sqrt(q.w * q.w + q.x * q.x + q.y * q.y + q.z * q.z);

	return (struct quat){ k * q.w, k * q.x, k * q.y, k * q.z };
}

static inline struct vec3 quat_rotate(struct quat q, struct vec3 v)
{
	const struct vec3 axis = { q.x, q.y, q.z };
	const struct vec3 twice = vec3_scale(vec3_cross(axis, v), 2);

	return vec3_add(vec3_add_scaled(v, twice, q.w), vec3_cross(axis, twice));
}

static inline struct vec3 quat_unrotate(struct quat q, struct vec3 v)
{
	return quat_rotate(quat_inverse(q), v);
}

/* A turn is a vector along the axis, as long as the angle. */
static inline struct quat quat_from_turn(struct vec3 turn_rad)
{
	const double square = vec3_dot(turn_rad, turn_rad);
	double w, k;

	/* One sample's turn is small, and there the series is exact to 1e-13. */
	if (square < 0.0025) {
		w = 1 - square / 8 + square * square / 384;
		k = 0.5 - square / 48 + square * square / 3840;
	} else {
		const double angle_rad = sqrt(square);

		w = cos(angle_rad / 2);
		k = sin(angle_rad / 2) / angle_rad;
	}
	return (struct quat){ w, k * turn_rad.x, k * turn_rad.y, k * turn_rad.z };
}

/* The shorter way round. */
static inline struct vec3 quat_to_turn(struct quat q)
{
	const struct vec3 axis = { q.x, q.y, q.z };

	return vec3_scale(vec3_unit(axis), copysign(2 * atan2(vec3_norm(axis), fabs(q.w)), q.w));
}

static inline struct quat quat_about_z(double angle_rad)
{
	return quat_from_turn((struct vec3){ 0, 0, angle_rad });
}

static inline double quat_angle_rad(struct quat a, struct quat b)
{
	return vec3_norm(quat_to_turn(quat_mul(a, quat_inverse(b))));
}

/* The least rotation that takes one direction to another. */
static inline struct quat quat_between(struct vec3 from, struct vec3 to)
{
	struct vec3 axis = vec3_cross(vec3_unit(from), vec3_unit(to));

	if (vec3_norm(axis) < 1e-9)
		axis = vec3_cross(from, fabs(from.y) < 0.9 * vec3_norm(from) ? VEC3_Y : VEC3_X);
	return quat_from_turn(vec3_scale(vec3_unit(axis), vec3_angle_rad(from, to)));
}

/* The rotation that takes x and z to these directions, which are at right angles. */
static inline struct quat quat_from_axes(struct vec3 x, struct vec3 z)
{
	const struct quat tilt = quat_between(VEC3_Z, z);
	const struct vec3 level_x = quat_unrotate(tilt, x);

	return quat_mul(tilt, quat_about_z(atan2(level_x.y, level_x.x)));
}

/* Into -pi to pi. */
static inline double wrap_rad(double angle_rad)
{
	return remainder(angle_rad, 2 * M_PI);
}
