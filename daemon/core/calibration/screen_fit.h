/* Finds the screen from poses in which the laser met known points of the image. */
#pragma once

#include "daemon/core/neck/screen.h"
#include "proto/common/problem.h"

enum {
	AIMS_MIN = 3,
	AIMS_DEFAULT = 5,
	AIMS_MAX = 9
};

struct aim {
	double image_x, image_y;
	struct quat world_from_head;
};

/* Width and height through the centre, or all four edges; the rest are 0. */
struct screen_size {
	double width_mm, height_mm;
	double top_mm, bottom_mm, left_mm, right_mm;
};

bool screen_size_check(const struct screen_size *size, struct problem *problem);

/* `laser_mm` is where the laser starts, from the head's pivot. Refuses a poor fit. */
bool screen_fit(const struct aim *aims, int count, const struct screen_size *size,
                struct vec3 laser_mm, struct screen *screen, struct problem *problem);

/* How far the spot is from the point aimed at. */
double screen_miss_mm(const struct screen *screen, const struct aim *aim);
