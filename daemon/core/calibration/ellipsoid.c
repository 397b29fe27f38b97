#include "daemon/core/calibration/ellipsoid.h"

#include "daemon/core/calibration/fit.h"
#include "daemon/core/motion/smooth.h"

#define SPACING_UT 2.0

enum {
	POINTS_MIN = 30,
	DIRECTIONS = 32,
	PARAMETERS = 9
};

void cloud_add(struct cloud *cloud, struct vec3 reading_ut)
{
	if (cloud->count == CLOUD_POINTS_MAX) {
		cloud->count /= 2;
		for (size_t i = 0; i < cloud->count; i++)
			cloud->points_ut[i] = cloud->points_ut[2 * i];
		cloud->spacing_ut += SPACING_UT;
	}
	for (size_t i = 0; i < cloud->count; i++)
		if (vec3_within(vec3_sub(cloud->points_ut[i], reading_ut),
		                SPACING_UT + cloud->spacing_ut))
			return;
	cloud->points_ut[cloud->count++] = reading_ut;
}

static struct vec3 corrected(const struct ellipsoid *ellipsoid, struct vec3 reading_ut)
{
	return vec3_transform(ellipsoid->matrix, vec3_sub(reading_ut, ellipsoid->centre_ut));
}

static void judge(const struct cloud *cloud, struct ellipsoid *ellipsoid)
{
	struct vec3 directions[DIRECTIONS];
	double sum_ut = 0, sum_ut2 = 0;
	unsigned seen = 0;

	/* A golden-angle spiral spreads them evenly. */
	for (int i = 0; i < DIRECTIONS; i++) {
		const double z = (2 * i + 1.0) / DIRECTIONS - 1,
			     around_rad = i * M_PI * (3 - sqrt(5));

		directions[i] = (struct vec3){ sqrt(1 - z * z) * cos(around_rad),
			                       sqrt(1 - z * z) * sin(around_rad), z };
	}
	for (size_t i = 0; i < cloud->count; i++) {
		const struct vec3 field_ut = corrected(ellipsoid, cloud->points_ut[i]);
		int nearest = 0;

		for (int j = 1; j < DIRECTIONS; j++)
			if (vec3_dot(field_ut, directions[j]) >
			    vec3_dot(field_ut, directions[nearest]))
				nearest = j;
		seen |= 1U << nearest;
		sum_ut += vec3_norm(field_ut);
		sum_ut2 += vec3_dot(field_ut, field_ut);
	}
	ellipsoid->field_ut = sum_ut / (double)cloud->count;
	ellipsoid->spread =
		sqrt(fmax(sum_ut2 / (double)cloud->count / square(ellipsoid->field_ut) - 1, 0));
	ellipsoid->coverage = (double)__builtin_popcount(seen) / DIRECTIONS;
}

bool ellipsoid_fit_sphere(const struct cloud *cloud, struct ellipsoid *ellipsoid)
{
	struct vec3 mean_ut = VEC3_ZERO, normal[3] = { 0 }, moment = VEC3_ZERO;

	*ellipsoid = (struct ellipsoid){ .matrix = { VEC3_X, VEC3_Y, VEC3_Z } };
	if (cloud->count < POINTS_MIN)
		return false;
	for (size_t i = 0; i < cloud->count; i++)
		mean_ut = vec3_add_scaled(mean_ut, cloud->points_ut[i], 1.0 / (double)cloud->count);
	for (size_t i = 0; i < cloud->count; i++) {
		const struct vec3 p = vec3_sub(cloud->points_ut[i], mean_ut);

		for (int row = 0; row < 3; row++)
			normal[row] = vec3_add_scaled(normal[row], p, vec3_at(p, row));
		moment = vec3_add_scaled(moment, p, vec3_dot(p, p) / 2);
	}

	const double volume = vec3_dot(normal[0], vec3_cross(normal[1], normal[2]));

	if (volume < 0.02 * pow((normal[0].x + normal[1].y + normal[2].z) / 3, 3))
		return false;
	ellipsoid->centre_ut = vec3_add(mean_ut, vec3_solve(normal, moment));
	judge(cloud, ellipsoid);
	return true;
}

struct trial {
	const struct cloud *cloud;
	struct ellipsoid sphere;
};

/* Each parameter is 1 for the sphere, since the solver takes its step sizes from them. */
static struct ellipsoid shape(const struct trial *trial, const double *p)
{
	const struct vec3 shift = { p[0] - 1, p[1] - 1, p[2] - 1 };

	return (struct ellipsoid){
		.centre_ut =
			vec3_add_scaled(trial->sphere.centre_ut, shift, trial->sphere.field_ut),
		.matrix = { { p[3], p[6] - 1, p[7] - 1 },
		            { p[6] - 1, p[4], p[8] - 1 },
		            { p[7] - 1, p[8] - 1, p[5] } },
	};
}

static void misses(const void *data, const double *parameters, double *residuals)
{
	const struct trial *trial = data;
	const struct ellipsoid ellipsoid = shape(trial, parameters);

	for (size_t i = 0; i < trial->cloud->count; i++)
		residuals[i] = vec3_norm(corrected(&ellipsoid, trial->cloud->points_ut[i])) -
		               trial->sphere.field_ut;
}

bool ellipsoid_fit(const struct cloud *cloud, struct ellipsoid *ellipsoid)
{
	double parameters[PARAMETERS] = { 1, 1, 1, 1, 1, 1, 1, 1, 1 };
	struct trial trial = { .cloud = cloud };

	if (!ellipsoid_fit_sphere(cloud, &trial.sphere) ||
	    !fit_least_squares(misses, &trial, parameters, PARAMETERS, (int)cloud->count))
		return false;
	*ellipsoid = shape(&trial, parameters);

	struct vec3 *rows = ellipsoid->matrix;
	const double volume = vec3_dot(rows[0], vec3_cross(rows[1], rows[2]));

	if (!(volume > 0))
		return false;
	for (int row = 0; row < 3; row++)
		rows[row] = vec3_scale(rows[row], 1 / cbrt(volume));
	judge(cloud, ellipsoid);
	return true;
}
