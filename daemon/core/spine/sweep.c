#include "daemon/core/spine/sweep.h"

#include <stdlib.h>

#include "daemon/core/motion/smooth.h"
#include "proto/common/sample.h"

/* Longer than this between two ticks is a pause, not slow rolling. */
#define TICK_GAP_MAX_S 0.25
#define STANDING_MARGIN_S 0.3

bool sweep_reserve(struct sweep *sweep, size_t capacity)
{
	struct sweep_point *points = reallocarray(sweep->points, capacity, sizeof(*points));

	if (!points)
		return false;
	sweep->points = points;

	struct roll_mark *marks = reallocarray(sweep->marks, capacity, sizeof(*marks));

	if (!marks)
		return false;
	sweep->marks = marks;
	sweep->capacity = capacity;
	return true;
}

void sweep_release(struct sweep *sweep)
{
	free(sweep->points);
	free(sweep->marks);
	*sweep = (struct sweep){ 0 };
}

static bool ticked(const struct sweep *sweep, size_t i)
{
	return i > 0 && sweep->points[i].rolled_mm != sweep->points[i - 1].rolled_mm;
}

/* A tick tells that the wheel passed the edge between two counts during that step. */
static double edge_mm(const struct sweep *sweep, size_t i)
{
	return (sweep->points[i].rolled_mm + sweep->points[i - 1].rolled_mm) / 2;
}

static void smooth_distance(struct sweep *sweep)
{
	struct sweep_point *points = sweep->points;
	size_t last = 0;

	for (size_t i = 0; i < sweep->count; i++) {
		points[i].smooth_mm = points[i].rolled_mm;
		if (!ticked(sweep, i))
			continue;

		double span_s = 0, elapsed_s = 0;

		for (size_t j = last + 1; j <= i; j++)
			span_s += points[j].dt_s;
		for (size_t j = last; last > 0 && j < i && span_s > 0 && span_s < TICK_GAP_MAX_S;
		     j++) {
			const double share = (elapsed_s + points[j].dt_s / 2) / span_s;

			points[j].smooth_mm =
				edge_mm(sweep, last) +
				(edge_mm(sweep, i) - edge_mm(sweep, last)) * fmin(share, 1);
			elapsed_s += points[j + 1].dt_s;
		}
		last = i;
	}
}

/* The mean rate before the first tick and after the last. */
static struct vec3 standing_rate(const struct sweep *sweep)
{
	struct vec3 turn_rad = VEC3_ZERO;
	double total_s = 0;

	for (int backwards = 0; backwards < 2; backwards++) {
		const struct sweep_point *end = &sweep->points[backwards ? sweep->count - 1 : 0];
		const ptrdiff_t stride = backwards ? -1 : 1;
		double standing_s = 0;

		for (ptrdiff_t i = 0;
		     i < (ptrdiff_t)sweep->count && end[i * stride].rolled_mm == end->rolled_mm;
		     i++)
			standing_s += end[i * stride].dt_s;
		for (const struct sweep_point *point = end; standing_s > STANDING_MARGIN_S;
		     point += stride) {
			turn_rad = vec3_add_scaled(turn_rad, point->gyro_rads, point->dt_s);
			total_s += point->dt_s;
			standing_s -= point->dt_s;
		}
	}
	return total_s > 0 ? vec3_scale(turn_rad, 1 / total_s) : VEC3_ZERO;
}

static struct vec3 turn_at(const struct sweep *sweep, size_t i, struct vec3 bias_rads)
{
	const struct sweep_point *point = &sweep->points[i];

	if (i == 0)
		return VEC3_ZERO;
	return vec3_scale(vec3_sub(vec3_mix(point[-1].gyro_rads, point->gyro_rads, 0.5), bias_rads),
	                  point->dt_s);
}

static void turn_world(struct sweep *sweep, struct quat turn)
{
	for (size_t i = 0; i < sweep->count; i++) {
		sweep->points[i].orientation = quat_mul(turn, sweep->points[i].orientation);
		sweep->points[i].contact_mm = quat_rotate(turn, sweep->points[i].contact_mm);
	}
}

/* Over a few seconds the gyro alone is the best guide; the mean force levels it roughly. */
static void integrate(struct sweep *sweep, struct vec3 bias_rads)
{
	struct quat orientation = QUAT_IDENTITY;
	struct vec3 force = VEC3_ZERO;

	for (size_t i = 0; i < sweep->count; i++) {
		struct sweep_point *point = &sweep->points[i];

		orientation = quat_unit(
			quat_mul(orientation, quat_from_turn(turn_at(sweep, i, bias_rads))));
		point->orientation = orientation;
		force = vec3_add(force, quat_rotate(orientation, point->accel_ms2));
	}
	turn_world(sweep, quat_between(force, VEC3_Z));
}

static size_t find_marks(struct sweep *sweep, struct vec3 bias_rads)
{
	struct vec3 turned_rad = VEC3_ZERO;
	size_t count = 0;

	for (size_t i = 0; i < sweep->count; i++) {
		turned_rad = vec3_add(turned_rad, turn_at(sweep, i, bias_rads));
		if (ticked(sweep, i))
			sweep->marks[count++] =
				(struct roll_mark){ sweep->points[i].smooth_mm, turned_rad };
	}
	return count;
}

static void trace(struct sweep *sweep, const struct wheel_geometry *geometry, struct vec3 bias_rads)
{
	const size_t mark_count = find_marks(sweep, bias_rads);
	struct bend bend =
		mark_count ? roll_bend_at(sweep->marks, mark_count, 0) : (struct bend){ 0 };
	struct roll roll = { 0 };
	size_t mark = 0;

	for (size_t i = 0; i < sweep->count; i++) {
		struct sweep_point *point = &sweep->points[i];

		if (ticked(sweep, i))
			bend = roll_bend_at(sweep->marks, mark_count, mark++);
		roll_advance(&roll, geometry, point->orientation,
		             i ? point->smooth_mm - point[-1].smooth_mm : 0,
		             turn_at(sweep, i, bias_rads), bend);
		point->contact_mm = roll.contact_mm;
	}
}

/*
 * The accelerometer's sum should equal the speed along the path. What is left over grows with
 * gravity times the error of tilt, which is taken to be a straight line in time.
 */
static void level(struct sweep *sweep, const struct wheel_geometry *geometry)
{
	const struct vec3 imu_mm = { -geometry->imu_behind_mm, 0,
		                     geometry->diameter_mm / 2 + geometry->imu_above_mm };
	struct vec3 normal[3] = { 0 }, east = VEC3_ZERO, north = VEC3_ZERO;
	struct vec3 velocity_ms = VEC3_ZERO, last_mm = VEC3_ZERO;
	double t_s = 0;

	for (size_t i = 0; i < sweep->count; i++) {
		const struct sweep_point *point = &sweep->points[i];
		const struct vec3 place_mm =
			vec3_add(point->contact_mm, quat_rotate(point->orientation, imu_mm));
		const double dt_s = i ? point->dt_s : 0;

		t_s += dt_s;
		velocity_ms = vec3_add_scaled(
			velocity_ms, quat_rotate(point->orientation, point->accel_ms2), dt_s);

		const struct vec3 terms = { 1, t_s, t_s * t_s / 2 };
		const struct vec3 excess_m = vec3_add_scaled(
			vec3_scale(velocity_ms, dt_s), vec3_sub(place_mm, last_mm), i ? -1e-3 : 0);

		for (int row = 0; row < 3; row++)
			normal[row] =
				vec3_add_scaled(normal[row], terms, vec3_at(terms, row) * dt_s);
		east = vec3_add_scaled(east, terms, excess_m.x);
		north = vec3_add_scaled(north, terms, excess_m.y);
		last_mm = place_mm;
	}
	if (t_s < 1)
		return;
	east = vec3_solve(normal, east);
	north = vec3_solve(normal, north);

	t_s = 0;
	for (size_t i = 0; i < sweep->count; i++) {
		struct sweep_point *point = &sweep->points[i];

		t_s += i ? point->dt_s : 0;

		const struct vec3 turn_rad = { (north.y + north.z * t_s) / GRAVITY_MS2,
			                       -(east.y + east.z * t_s) / GRAVITY_MS2, 0 };

		point->orientation = quat_mul(quat_from_turn(turn_rad), point->orientation);
	}
}

static void face_patient(struct sweep *sweep)
{
	struct vec3 body_y = quat_rotate(sweep->points[0].orientation, VEC3_Y);

	for (size_t i = 1; i < sweep->count; i++)
		if (ticked(sweep, i))
			body_y =
				vec3_add(body_y, quat_rotate(sweep->points[i].orientation, VEC3_Y));
	turn_world(sweep, roll_patient_from_world(body_y));
}

void sweep_refine(struct sweep *sweep, const struct wheel_geometry *geometry,
                  const struct vec3 *bias_rads)
{
	if (sweep->count == 0)
		return;

	const struct vec3 bias = bias_rads ? *bias_rads : standing_rate(sweep);

	smooth_distance(sweep);
	integrate(sweep, bias);
	trace(sweep, geometry, bias);
	level(sweep, geometry);
	trace(sweep, geometry, bias);
	face_patient(sweep);
}
