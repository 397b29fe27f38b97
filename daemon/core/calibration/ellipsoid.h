/* Hard and soft iron: the shift and stretch that put a magnetometer's readings on a sphere. */
#pragma once

#include <stddef.h>

#include "proto/common/vec3.h"

enum {
	CLOUD_POINTS_MAX = 800
};

/* Readings that are some way apart, so that lingering gives no weight. Starts zeroed. */
struct cloud {
	struct vec3 points_ut[CLOUD_POINTS_MAX];
	size_t count;
	double spacing_ut;
};

struct ellipsoid {
	/* Field = matrix (reading - centre). The matrix is symmetric, and keeps volume. */
	struct vec3 centre_ut, matrix[3];
	double field_ut;
	/* The standard deviation of the corrected strength, over its mean. */
	double spread;
	/* The share of all directions that some reading came near. */
	double coverage;
};

void cloud_add(struct cloud *cloud, struct vec3 reading_ut);

/* Quick, and good enough to show progress. False if the readings lie in a plane. */
bool ellipsoid_fit_sphere(const struct cloud *cloud, struct ellipsoid *ellipsoid);
bool ellipsoid_fit(const struct cloud *cloud, struct ellipsoid *ellipsoid);
