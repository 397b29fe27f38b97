#include "daemon/core/neck/screen.h"

/* The cosine of 80 degrees. Nearer to grazing, the spot would race off to infinity. */
#define FACING_MIN 0.17364817766693

void screen_assume(struct screen *screen, double distance_mm)
{
	*screen = (struct screen){
		.model = SCREEN_ASSUMED,
		.world_from_screen = SCREEN_AHEAD,
		.centre_mm = { distance_mm, 0, 0 },
		.distance_mm = distance_mm,
		.heading = QUAT_IDENTITY,
		.pointer = VEC3_X,
	};
}

double screen_facing_rad(struct quat world_from_head)
{
	const struct vec3 laser = quat_rotate(world_from_head, VEC3_X);
	/* A laser that points nearly up or down has no heading, but its top then leans back. */
	const struct vec3 ahead =
		fabs(laser.z) < 0.9 ? laser
				    : vec3_scale(quat_rotate(world_from_head, VEC3_Z), -laser.z);

	return atan2(ahead.y, ahead.x);
}

/*
 * Turning the world to the pose would tip the vertical, and a level turn would then draw an arc.
 * So the world only turns about the vertical, and the pointer makes up the rest inside the head.
 */
void screen_recentre(struct screen *screen, struct quat world_from_head)
{
	const double facing_rad = screen_facing_rad(world_from_head);
	struct vec3 ray = screen->centre_mm;

	/* The ray starts where the laser is, which moves a little with the heading found. */
	for (int pass = 0; pass < 4; pass++) {
		screen->heading = quat_about_z(atan2(ray.y, ray.x) - facing_rad);

		const struct quat pose = quat_mul(screen->heading, world_from_head);

		ray = vec3_sub(screen->centre_mm, quat_rotate(pose, screen->laser_mm));
		screen->pointer = quat_unrotate(pose, vec3_unit(ray));
	}
}

struct vec3 screen_angles(const struct screen *screen, struct vec3 ray)
{
	return (struct vec3){ wrap_rad(atan2(ray.y, ray.x) -
		                       atan2(screen->centre_mm.y, screen->centre_mm.x)),
		              atan2(ray.z, hypot(ray.x, ray.y)), 1 };
}

struct vec3 screen_map(const struct vec3 homography[3], double x, double y)
{
	const struct vec3 mapped = vec3_transform(homography, (struct vec3){ x, y, 1 });

	return (struct vec3){ mapped.x / mapped.z, mapped.y / mapped.z, mapped.z };
}

static bool in_image(const struct screen *screen, struct spot spot)
{
	const struct vec3 image = screen_map(screen->image_from_mm, spot.x_mm, spot.y_mm);

	return image.z > 0 && image.x >= 0 && image.x <= 1 && image.y >= 0 && image.y <= 1;
}

struct spot screen_project(const struct screen *screen, struct quat world_from_head)
{
	const struct quat pose = quat_mul(screen->heading, world_from_head);
	const struct vec3 world_ray = quat_rotate(pose, screen->pointer);
	const struct vec3 start_mm =
		quat_unrotate(screen->world_from_screen,
	                      vec3_sub(quat_rotate(pose, screen->laser_mm), screen->centre_mm));
	struct vec3 ray = quat_unrotate(screen->world_from_screen, world_ray);
	struct spot spot = { .away = -ray.z < FACING_MIN };

	if (spot.away) {
		const double side_rad = atan2(ray.y, ray.x);
		const double sine = sqrt(1 - FACING_MIN * FACING_MIN);

		ray = (struct vec3){ sine * cos(side_rad), sine * sin(side_rad), -FACING_MIN };
	}
	if (screen->model == SCREEN_AFFINE && !spot.away) {
		const struct vec3 angles = screen_angles(screen, world_ray);

		spot.x_mm = vec3_dot(screen->affine[0], angles);
		spot.y_mm = vec3_dot(screen->affine[1], angles);
	} else {
		spot.x_mm = start_mm.x - start_mm.z * ray.x / ray.z;
		spot.y_mm = start_mm.y - start_mm.z * ray.y / ray.z;
	}
	spot.off_screen = spot.away || (screen->width_mm > 0 && !in_image(screen, spot));
	return spot;
}

void screen_invert(const struct vec3 homography[3], struct vec3 inverse[3])
{
	const struct vec3 x = vec3_solve(homography, VEC3_X), y = vec3_solve(homography, VEC3_Y);
	const struct vec3 z = vec3_solve(homography, VEC3_Z);

	for (int row = 0; row < 3; row++)
		inverse[row] = (struct vec3){ vec3_at(x, row), vec3_at(y, row), vec3_at(z, row) };
}
