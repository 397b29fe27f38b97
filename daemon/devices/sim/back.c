#include "daemon/devices/sim/back.h"

#include "daemon/core/motion/smooth.h"

#define SUPPORT_RADIUS_MM 15.0

/* Its z is up the back, and its x into the skin. */
static struct quat skin_frame(const struct back *back, double along_mm)
{
	const double *knot_mm = back->knot_mm;
	const int knot = along_mm > knot_mm[1];
	const double share =
		clamp((along_mm - knot_mm[knot]) / (knot_mm[knot + 1] - knot_mm[knot]), 0, 1);
	const double lean_rad =
		back->lean_rad[knot] +
		(back->lean_rad[knot + 1] - back->lean_rad[knot]) * square(sin(share * M_PI / 2));
	const double side_rad = back->side_rad * (1 - ease(along_mm / knot_mm[BACK_KNOTS - 1]));

	return quat_mul(quat_from_turn(vec3_scale(VEC3_X, -side_rad)),
	                quat_from_turn(vec3_scale(VEC3_Y, lean_rad)));
}

/* By Simpson's rule, which leaves no kinks for the accelerometer to feel. */
static struct vec3 advance_mm(const struct back *back, double from_mm, double to_mm)
{
	struct vec3 sum = VEC3_ZERO;

	for (int i = 0; i < 3; i++)
		sum = vec3_add_scaled(
			sum,
			quat_rotate(skin_frame(back, from_mm + i * (to_mm - from_mm) / 2), VEC3_Z),
			i == 1 ? 4 : 1);
	return vec3_scale(sum, (from_mm - to_mm) / 6);
}

void back_build(struct back *back)
{
	const double step_mm = back->length_mm / BACK_POINTS;

	back->skin_mm[0] = VEC3_ZERO;
	for (int i = 0; i < BACK_POINTS; i++)
		back->skin_mm[i + 1] = vec3_add(back->skin_mm[i],
		                                advance_mm(back, i * step_mm, (i + 1) * step_mm));
}

struct vec3 back_skin_mm(const struct back *back, double along_mm)
{
	const double step_mm = back->length_mm / BACK_POINTS;
	const int point = (int)clamp(along_mm / step_mm, 0, BACK_POINTS);

	return vec3_add(back->skin_mm[point], advance_mm(back, point * step_mm, along_mm));
}

static struct vec3 hub_mm(const struct back *back, double along_mm, double radius_mm)
{
	return vec3_add_scaled(back_skin_mm(back, along_mm),
	                       quat_rotate(skin_frame(back, along_mm), VEC3_X), -radius_mm);
}

static struct quat attitude(const struct back *back, double along_mm)
{
	const struct wheel_geometry geometry = WHEEL_GEOMETRY_DEFAULT;
	const double rise_mm = geometry.diameter_mm / 2 - SUPPORT_RADIUS_MM;
	const struct vec3 front_mm = hub_mm(back, along_mm, geometry.diameter_mm / 2);
	double behind_mm = geometry.wheelbase_mm;
	struct vec3 chord_mm = VEC3_X;

	for (int pass = 0; pass < 12; pass++) {
		chord_mm =
			vec3_sub(front_mm, hub_mm(back, along_mm - behind_mm, SUPPORT_RADIUS_MM));
		behind_mm *= hypot(geometry.wheelbase_mm, rise_mm) / vec3_norm(chord_mm);
	}

	const struct vec3 chord = vec3_unit(chord_mm);
	const struct vec3 outward =
		quat_rotate(skin_frame(back, along_mm - behind_mm / 2), vec3_scale(VEC3_X, -1));

	return quat_mul(quat_from_axes(chord, vec3_unit(vec3_reject(outward, chord))),
	                quat_from_turn(vec3_scale(VEC3_Y, atan2(rise_mm, geometry.wheelbase_mm))));
}

void back_roll(const struct back *back, double from_mm, double to_mm, struct sim_pose *pose)
{
	const struct wheel_geometry geometry = WHEEL_GEOMETRY_DEFAULT;
	const double radius_mm = geometry.diameter_mm / 2;
	const struct vec3 front_mm = hub_mm(back, to_mm, radius_mm);
	const struct quat now = attitude(back, to_mm);

	if (to_mm != from_mm)
		pose->rolled_mm +=
			copysign(vec3_distance(front_mm, hub_mm(back, from_mm, radius_mm)),
		                 to_mm - from_mm) -
			radius_mm *
				quat_to_turn(quat_mul(quat_inverse(pose->world_from_body), now)).y;
	pose->world_from_body = now;
	pose->place_mm =
		vec3_add(front_mm, quat_rotate(now, (struct vec3){ -geometry.imu_behind_mm, 0,
	                                                           geometry.imu_above_mm }));
}
