/*
 * The method of Bloedorn and others' Curvatio paper, equations 1 to 4: two lean angles from a
 * complementary filter, and steps along the device's axis. Equation 2 is a proper trapezoid here.
 */
#pragma once

#include "proto/common/sample.h"

/* Starts zeroed. */
struct spine_paper {
	bool started;
	double side_rad, forward_rad;
	struct vec3 gyro_rads;
	struct vec3 point_mm;
};

void spine_paper_update(struct spine_paper *paper, const struct sample *sample, double dt_s,
                        double rolled_mm);
