#include "daemon/core/spine/roll.h"

#include "daemon/core/motion/smooth.h"

#define KERNEL_MM 8.0
/* The wheel cannot follow a sharper bend than this between its two contacts. */
#define BEND_MAX_PER_MM 0.03
#define LEAD_MAX_RAD 0.8

double wheel_mm_per_tick(const struct wheel_geometry *geometry)
{
	return M_PI * geometry->diameter_mm / geometry->ticks_per_turn;
}

/* A weighted parabola through the nearby marks. It needs no even spacing and no one direction. */
struct bend roll_bend_at(const struct roll_mark *marks, size_t count, size_t at)
{
	const size_t first = at > ROLL_MARKS_NEAR ? at - ROLL_MARKS_NEAR : 0;
	/* Small terms on the diagonal mean "straight" when the marks say nothing. */
	struct vec3 normal[3] = { { 0, 0, 0 }, { 0, 0.02, 0 }, { 0, 0, 0.05 } };
	struct vec3 pitch = VEC3_ZERO, yaw = VEC3_ZERO;

	for (size_t i = first; i < count && i <= at + ROLL_MARKS_NEAR; i++) {
		const double u = (marks[i].rolled_mm - marks[at].rolled_mm) / KERNEL_MM;
		const struct vec3 terms = { 1, u, u * u / 2 };
		const struct vec3 weighted = vec3_scale(terms, exp(-u * u / 2));
		const struct vec3 turn_rad = vec3_sub(marks[i].turned_rad, marks[at].turned_rad);

		for (int row = 0; row < 3; row++)
			normal[row] = vec3_add_scaled(normal[row], weighted, vec3_at(terms, row));
		pitch = vec3_add_scaled(pitch, weighted, turn_rad.y);
		yaw = vec3_add_scaled(yaw, weighted, turn_rad.z);
	}
	pitch = vec3_solve(normal, pitch);
	yaw = vec3_solve(normal, yaw);
	return (struct bend){
		clamp(pitch.y / KERNEL_MM, -BEND_MAX_PER_MM, BEND_MAX_PER_MM),
		pitch.z / square(KERNEL_MM),
		clamp(yaw.y / KERNEL_MM, -BEND_MAX_PER_MM, BEND_MAX_PER_MM),
	};
}

void roll_advance(struct roll *roll, const struct wheel_geometry *geometry,
                  struct quat world_from_body, double rolled_mm, struct vec3 turn_rad,
                  struct bend bend)
{
	const double radius_mm = geometry->diameter_mm / 2;
	const double half_mm = geometry->wheelbase_mm / 2;
	const double twelfth_mm2 = square(geometry->wheelbase_mm) / 12;
	const double lead_rad =
		clamp(half_mm * bend.pitch_per_mm + twelfth_mm2 * bend.pitch_per_mm2, -LEAD_MAX_RAD,
	              LEAD_MAX_RAD);
	const double cosine = cos(lead_rad);
	const struct vec3 rim_mm =
		quat_rotate(world_from_body, (struct vec3){ -radius_mm * sin(lead_rad), 0,
	                                                    radius_mm * (1 - cosine) });

	/* The encoder counts against the body, so the body's own pitching hides some rolling. */
	const double hub_mm = rolled_mm + radius_mm * turn_rad.y;
	const struct vec3 step_mm = {
		hub_mm * cosine - radius_mm * turn_rad.y,
		half_mm * turn_rad.z + twelfth_mm2 * (bend.yaw_per_mm - roll->bend.yaw_per_mm) +
			geometry->tread_radius_mm * turn_rad.x,
		-half_mm * turn_rad.y - twelfth_mm2 * (bend.pitch_per_mm - roll->bend.pitch_per_mm),
	};

	roll->foot_mm = roll->started
	                        ? vec3_add(roll->foot_mm, quat_rotate(world_from_body, step_mm))
	                        : vec3_scale(rim_mm, -1);
	roll->contact_mm = vec3_add(roll->foot_mm, rim_mm);
	roll->bend = bend;
	roll->started = true;
}

struct quat roll_patient_from_world(struct vec3 body_y)
{
	/* With x down the back and z away from it, y points to the patient's right. */
	return quat_about_z(-M_PI / 2 - atan2(body_y.y, body_y.x));
}
