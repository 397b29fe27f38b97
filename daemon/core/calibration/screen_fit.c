#include "daemon/core/calibration/screen_fit.h"

#include "daemon/core/calibration/fit.h"
#include "daemon/core/motion/smooth.h"
#include "proto/common/sample.h"

#define SIZE_MIN_MM 100.0
#define SIZE_MAX_MM 20000.0
/* The narrow spread of the points over the wide one, below which they count as a line. */
#define BREADTH_MIN 0.1
#define MISS_MAX_RAD (0.5 * RAD_PER_DEG)
#define TAPE_ERROR_MAX 0.02

/* How far each piece of evidence is trusted. The aim's scatter is found from the misses. */
#define AIM_SD_MIN_MM 1.0
#define TAPE_SD_MM 1.0
#define TILT_SD_RAD 0.1
#define SKEW_SD 0.003
#define SIDE_KEYSTONE_SD 0.02
#define KEYSTONE_SD 0.1
/* Four edges settle the plane by themselves. */
#define WEIGHT_BESIDE_EDGES 0.01

/* The image's point (u, v), from its centre with v up, lies at (a u + b v, c v) / (1 + g u + h v).
 */
enum {
	TURN = 0,
	CENTRE = 3,
	A = 6,
	B,
	C,
	G,
	H,
	PARAMETERS,
	OTHER_RESIDUALS = 8
};

struct trial {
	const struct aim *aims;
	int count;
	const struct screen_size *size;
	struct screen guess;
	double aim_sd_mm;
};

static bool has_edges(const struct screen_size *size)
{
	return size->top_mm != 0 || size->bottom_mm != 0 || size->left_mm != 0 ||
	       size->right_mm != 0;
}

static bool plausible(double length_mm)
{
	return length_mm >= SIZE_MIN_MM && length_mm <= SIZE_MAX_MM;
}

bool screen_size_check(const struct screen_size *size, struct problem *problem)
{
	if (has_edges(size) ? plausible(size->top_mm) && plausible(size->bottom_mm) &&
	                              plausible(size->left_mm) && plausible(size->right_mm)
	                    : plausible(size->width_mm) && plausible(size->height_mm))
		return true;
	return problem_set(problem,
	                   "measure the image, and give its width and height or all four "
	                   "edges, each from %.0f to %.0f mm",
	                   SIZE_MIN_MM, SIZE_MAX_MM);
}

static void set_image(struct screen *screen, double a, double b, double c, double g, double h)
{
	/* From the image's frame, where u = x - 1/2 and v = 1/2 - y. */
	const struct vec3 mm_from_image[3] = { { a, -b, (b - a) / 2 },
		                               { 0, -c, c / 2 },
		                               { g, -h, 1 + (h - g) / 2 } };

	screen_invert(mm_from_image, screen->image_from_mm);
}

static struct vec3 place_mm(const struct screen *screen, double image_x, double image_y)
{
	struct vec3 mm_from_image[3];

	screen_invert(screen->image_from_mm, mm_from_image);

	const struct vec3 place = screen_map(mm_from_image, image_x, image_y);

	return (struct vec3){ place.x, place.y, 0 };
}

static double span_mm(const struct screen *screen, double x0, double y0, double x1, double y1)
{
	return vec3_distance(place_mm(screen, x0, y0), place_mm(screen, x1, y1));
}

static struct vec3 miss_mm(const struct screen *screen, const struct aim *aim)
{
	const struct spot spot = screen_project(screen, aim->world_from_head);

	return vec3_sub((struct vec3){ spot.x_mm, spot.y_mm, 0 },
	                place_mm(screen, aim->image_x, aim->image_y));
}

double screen_miss_mm(const struct screen *screen, const struct aim *aim)
{
	return vec3_norm(miss_mm(screen, aim));
}

/* Each parameter is 1 for the guess, since the solver takes its step sizes from them. */
static struct screen shape(const struct trial *trial, const double *p)
{
	struct screen screen = trial->guess;
	const struct vec3 turn_rad = { p[TURN] - 1, p[TURN + 1] - 1, p[TURN + 2] - 1 };
	const struct vec3 shift = { p[CENTRE] - 1, p[CENTRE + 1] - 1, p[CENTRE + 2] - 1 };

	screen.world_from_screen = quat_mul(screen.world_from_screen, quat_from_turn(turn_rad));
	screen.centre_mm = vec3_add_scaled(screen.centre_mm, shift, screen.distance_mm);
	set_image(&screen, p[A] * screen.width_mm, (p[B] - 1) * screen.height_mm,
	          p[C] * screen.height_mm, p[G] - 1, p[H] - 1);
	return screen;
}

static void tape_errors(const struct screen *screen, const struct screen_size *size,
                        double errors_mm[4])
{
	const bool edges = has_edges(size);

	errors_mm[0] = edges ? span_mm(screen, 0, 0, 1, 0) - size->top_mm
	                     : span_mm(screen, 0, 0.5, 1, 0.5) - size->width_mm;
	errors_mm[1] = edges ? span_mm(screen, 0, 0, 0, 1) - size->left_mm
	                     : span_mm(screen, 0.5, 0, 0.5, 1) - size->height_mm;
	errors_mm[2] = edges ? span_mm(screen, 0, 1, 1, 1) - size->bottom_mm : 0;
	errors_mm[3] = edges ? span_mm(screen, 1, 0, 1, 1) - size->right_mm : 0;
}

/*
 * Rays alone cannot tell a tilted screen from a keystoned image. Where the tape does not either,
 * take the screen to be upright and the projector to stand above or below its middle.
 */
static void misses(const void *data, const double *p, double *residuals)
{
	const struct trial *trial = data;
	const struct screen screen = shape(trial, p);
	const double weight = has_edges(trial->size) ? WEIGHT_BESIDE_EDGES : 1;

	for (int i = 0; i < trial->count; i++) {
		const struct vec3 miss = miss_mm(&screen, &trial->aims[i]);

		*residuals++ = miss.x / trial->aim_sd_mm;
		*residuals++ = miss.y / trial->aim_sd_mm;
	}
	tape_errors(&screen, trial->size, residuals);
	for (int i = 0; i < 4; i++)
		*residuals++ /= TAPE_SD_MM;
	*residuals++ = weight * quat_rotate(screen.world_from_screen, VEC3_Z).z / TILT_SD_RAD;
	*residuals++ = weight * (p[B] - 1) / SKEW_SD;
	*residuals++ = weight * (p[G] - 1) / SIDE_KEYSTONE_SD;
	*residuals = weight * (p[H] - 1) / KEYSTONE_SD;
}

static double breadth(const struct vec3 normal[3])
{
	const double n = normal[2].z;
	const double xx = normal[0].x - square(normal[2].x) / n,
		     yy = normal[1].y - square(normal[2].y) / n;
	const double xy = normal[0].y - normal[2].x * normal[2].y / n;
	const double apart = hypot(xx - yy, 2 * xy);

	return xx + yy > 1e-6 ? sqrt(fmax(xx + yy - apart, 0) / (xx + yy + apart)) : 0;
}

/* The paper's equation 1, by least squares, and the upright screen that it suggests. */
static bool fit_affine(const struct trial *trial, struct screen *screen, struct problem *problem)
{
	struct vec3 normal[3] = { 0 }, shown[3] = { 0 }, sums[2] = { 0 }, ahead = VEC3_ZERO;

	for (int i = 0; i < trial->count; i++)
		ahead = vec3_add(ahead, quat_rotate(trial->aims[i].world_from_head, VEC3_X));
	screen->centre_mm = ahead;
	for (int i = 0; i < trial->count; i++) {
		const struct aim *aim = &trial->aims[i];
		const struct vec3 angles =
			screen_angles(screen, quat_rotate(aim->world_from_head, VEC3_X));
		const struct vec3 image = { aim->image_x, aim->image_y, 1 };
		const struct vec3 place = place_mm(screen, image.x, image.y);

		for (int row = 0; row < 3; row++) {
			normal[row] = vec3_add_scaled(normal[row], angles, vec3_at(angles, row));
			shown[row] = vec3_add_scaled(shown[row], image, vec3_at(image, row));
		}
		sums[0] = vec3_add_scaled(sums[0], angles, place.x);
		sums[1] = vec3_add_scaled(sums[1], angles, place.y);
	}
	if (!(breadth(normal) > BREADTH_MIN && breadth(shown) > BREADTH_MIN))
		return problem_set(
			problem,
			"the points aimed at lie in a line; aim the laser at each point shown");

	const struct vec3 x = vec3_solve(normal, sums[0]), y = vec3_solve(normal, sums[1]);
	const double area_mm2 = x.y * y.x - x.x * y.y;

	if (area_mm2 <= 0)
		return problem_set(problem,
		                   "the points aimed at are a mirror image of those shown");

	const struct vec3 centre = vec3_solve((struct vec3[]){ x, y, VEC3_Z }, VEC3_Z);
	const struct quat facing = quat_about_z(atan2(ahead.y, ahead.x) + centre.x);
	const struct vec3 ray =
		quat_rotate(facing, (struct vec3){ cos(centre.y), 0, sin(centre.y) });

	screen->model = SCREEN_AFFINE;
	screen->affine[0] = (struct vec3){ x.x, x.y, x.z + x.x * centre.x };
	screen->affine[1] = (struct vec3){ y.x, y.y, y.z + y.x * centre.x };
	screen->distance_mm = sqrt(area_mm2);
	screen->centre_mm = vec3_scale(ray, screen->distance_mm);
	screen->world_from_screen = quat_mul(facing, SCREEN_AHEAD);
	return true;
}

static double rms_miss_mm(const struct trial *trial, const struct screen *screen)
{
	double sum_mm2 = 0;

	for (int i = 0; i < trial->count; i++)
		sum_mm2 += square(screen_miss_mm(screen, &trial->aims[i]));
	return sqrt(sum_mm2 / trial->count);
}

static bool judge(const struct trial *trial, struct screen *screen, struct problem *problem)
{
	double errors_mm[4];

	screen->residual_mm = rms_miss_mm(trial, screen);
	screen->distance_mm = vec3_norm(screen->centre_mm);
	screen->width_mm = span_mm(screen, 0, 0.5, 1, 0.5);
	screen->height_mm = span_mm(screen, 0.5, 0, 0.5, 1);
	if (!(screen->residual_mm <= MISS_MAX_RAD * screen->distance_mm))
		return problem_set(problem,
		                   "the points miss by %.0f mm, where %.0f are allowed; check the "
		                   "image's size, and keep the body still while aiming",
		                   screen->residual_mm, MISS_MAX_RAD * screen->distance_mm);
	tape_errors(screen, trial->size, errors_mm);
	for (int i = 0; i < 4; i++)
		if (!(fabs(errors_mm[i]) <= TAPE_ERROR_MAX * screen->height_mm))
			return problem_set(problem, "the size given does not fit the points aimed "
			                            "at; measure the image again");
	return true;
}

bool screen_fit(const struct aim *aims, int count, const struct screen_size *size,
                struct vec3 laser_mm, struct screen *screen, struct problem *problem)
{
	struct trial trial = { aims, count, size, .aim_sd_mm = AIM_SD_MIN_MM };
	struct screen *guess = &trial.guess;
	struct screen fitted;
	double parameters[PARAMETERS];

	if (!screen_size_check(size, problem))
		return false;
	screen_assume(guess, 1);
	guess->width_mm = has_edges(size) ? (size->top_mm + size->bottom_mm) / 2 : size->width_mm;
	guess->height_mm = has_edges(size) ? (size->left_mm + size->right_mm) / 2 : size->height_mm;
	set_image(guess, guess->width_mm, 0, guess->height_mm, 0, 0);
	if (!fit_affine(&trial, guess, problem))
		return false;
	if (count == AIMS_MIN) {
		*screen = *guess;
		return true;
	}

	guess->model = SCREEN_PLANE;
	guess->laser_mm = laser_mm;
	for (int i = 0; i < PARAMETERS; i++)
		parameters[i] = 1;
	for (int pass = 0; pass < 3; pass++) {
		if (!fit_least_squares(misses, &trial, parameters, PARAMETERS,
		                       2 * count + OTHER_RESIDUALS))
			return problem_set(problem, "no flat screen fits the points aimed at");
		fitted = shape(&trial, parameters);
		/* Four points are used up by the fit. */
		trial.aim_sd_mm = fmax(AIM_SD_MIN_MM, rms_miss_mm(&trial, &fitted) *
		                                              sqrt(count / fmax(2 * count - 8, 2)));
	}
	if (!judge(&trial, &fitted, problem))
		return false;
	if (fabs(parameters[G] - 1) + fabs(parameters[H] - 1) > 0.8 ||
	    fabs(parameters[B] - 1) > 0.3)
		return problem_set(problem,
		                   "the points aimed at make a shape that no projector throws");
	*screen = fitted;
	return true;
}
