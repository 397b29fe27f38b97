/*
 * The method of Mielczarek, Ritter and Napieralski, "Neck Injury Diagnostic Device": a fixed gyro
 * bias, heading from one integral, and elevation from another blended with equation 2.
 */
#pragma once

#include "daemon/core/motion/quat.h"
#include "daemon/core/neck/screen.h"
#include "proto/common/sample.h"

#define NECK_PAPER_REST_S 5.0

/* Starts zeroed. */
struct neck_paper {
	double age_s;
	struct vec3 bias_rads;
	double heading_rad, elevation_rad;
};

void neck_paper_update(struct neck_paper *paper, const struct sample *sample, double dt_s);

/* The method knows no roll. */
struct quat neck_paper_orientation(const struct neck_paper *paper);

/* Equation 1 for a screen that is square to the patient, with this pose at its centre. */
void neck_paper_screen(const struct neck_paper *paper, double distance_mm, struct screen *screen);
