/*
 * The geometry of two wheels on a curved surface.
 *
 * The body lies along the chord between the wheels, which is the skin's mean direction over one
 * wheelbase L. Undoing that mean, as a series in the curvature k, the measuring wheel runs ahead
 * of the chord's direction by the angle L k / 2 + L^2 k' / 12.
 */
#pragma once

#include <stddef.h>

#include "daemon/core/motion/quat.h"

struct wheel_geometry {
	double diameter_mm;
	double ticks_per_turn;
	/* Between the wheels, along their common tangent. */
	double wheelbase_mm;
	/* Of the tread's rounding, across the wheel. The contact moves over it as the body leans.
	 */
	double tread_radius_mm;
	/* From the measuring wheel's hub: backwards, and away from the skin. */
	double imu_behind_mm, imu_above_mm;
};

#define WHEEL_GEOMETRY_DEFAULT ((struct wheel_geometry){ 60, 96, 65, 15, 45, 15 })

/* A place where the tick count changed. */
struct roll_mark {
	double rolled_mm;
	/* The sum of the body's turns about its own axes. */
	struct vec3 turned_rad;
};

/* About body y (over a crest is positive) and body z, for each mm rolled. */
struct bend {
	double pitch_per_mm, pitch_per_mm2, yaw_per_mm;
};

/* Starts zeroed, at the origin. */
struct roll {
	bool started;
	struct bend bend;
	/* Where the measuring wheel touches the common tangent, and where it touches the skin. */
	struct vec3 foot_mm, contact_mm;
};

/* How many marks on either side of one bear on its bend. */
enum {
	ROLL_MARKS_NEAR = 12
};

double wheel_mm_per_tick(const struct wheel_geometry *geometry);

struct bend roll_bend_at(const struct roll_mark *marks, size_t count, size_t at);

/* One step: what the encoder counted, and the turn about the body's own axes. */
void roll_advance(struct roll *roll, const struct wheel_geometry *geometry,
                  struct quat world_from_body, double rolled_mm, struct vec3 turn_rad,
                  struct bend bend);

/* Turns the world into the patient's frame, given where body y points during a sweep down. */
struct quat roll_patient_from_world(struct vec3 body_y);
