/*
 * Where the head's pointer meets the screen. The world here is the calm orientation's, with its
 * origin at the pivot of the head.
 */
#pragma once

#include "daemon/core/motion/quat.h"

enum screen_model {
	/* Not calibrated: square to the patient at the last recentring, and without edges. */
	SCREEN_ASSUMED,
	/* The neck paper's map from heading and elevation. */
	SCREEN_AFFINE,
	SCREEN_PLANE,
};

struct screen {
	enum screen_model model;
	/* The screen's x is right, its y up, and its z towards the patient. */
	struct quat world_from_screen;
	struct vec3 centre_mm;
	/* Rows x and y, applied to (heading from the centre's, elevation, 1). */
	struct vec3 affine[2];
	/* Where the laser starts, in the head's frame. */
	struct vec3 laser_mm;

	/* A homography to the image, whose corners are (0, 0) top left and (1, 1) bottom right. */
	struct vec3 image_from_mm[3];
	double width_mm, height_mm, distance_mm, residual_mm;

	/* Set by recentring: the drift taken out of heading, and the pointer in the head's frame.
	 */
	struct quat heading;
	struct vec3 pointer;
};

struct spot {
	double x_mm, y_mm;
	/* Outside the image. */
	bool off_screen;
	/* Not even towards the screen's plane. The place is then far out on the side looked to. */
	bool away;
};

void screen_assume(struct screen *screen, double distance_mm);

/* Makes this pose point at the centre. */
void screen_recentre(struct screen *screen, struct quat world_from_head);

struct spot screen_project(const struct screen *screen, struct quat world_from_head);

/* The way that a head faces, as an angle from east, however the sensor sits on it. */
double screen_facing_rad(struct quat world_from_head);

/* For SCREEN_AFFINE: what its rows are applied to. */
struct vec3 screen_angles(const struct screen *screen, struct vec3 ray);

/* Applies a homography to (x, y). The result's z is negative beyond the horizon. */
struct vec3 screen_map(const struct vec3 homography[3], double x, double y);
void screen_invert(const struct vec3 homography[3], struct vec3 inverse[3]);

/* Of a screen that stands upright, straight ahead along x. */
#define SCREEN_AHEAD ((struct quat){ 0.5, 0.5, -0.5, -0.5 })

/* From the top of the neck to a sensor on the crown of an adult's head. */
#define LASER_DEFAULT_MM ((struct vec3){ 60, 0, 160 })

#define DISTANCE_DEFAULT_MM 3000.0
#define DISTANCE_MIN_MM 100.0
#define DISTANCE_MAX_MM 100000.0
