#include "daemon/devices/sim/pose.h"

#include "daemon/core/motion/smooth.h"

double ease(double share)
{
	const double s = clamp(share, 0, 1);

	return s * s * s * (10 - 15 * s + 6 * s * s);
}

void glide_start(struct glide *glide, const struct sim_pose *from, const struct sim_pose *to,
                 double circles)
{
	const struct vec3 turn_rad =
		quat_to_turn(quat_mul(to->world_from_body, quat_inverse(from->world_from_body)));

	*glide = (struct glide){
		.from = *from,
		.turn_rad = vec3_add_scaled(turn_rad, VEC3_Z, 2 * M_PI * circles),
		.shift_mm = vec3_sub(to->place_mm, from->place_mm),
	};
	glide->duration_s =
		0.2 + vec3_norm(glide->turn_rad) / 2 + sqrt(vec3_norm(glide->shift_mm) / 300);
}

bool glide_step(struct glide *glide, struct sim_pose *pose)
{
	if (glide->elapsed_s >= glide->duration_s)
		return false;
	glide->elapsed_s += SIM_STEP_S;

	const double share = ease(glide->elapsed_s / glide->duration_s);

	pose->world_from_body = quat_mul(quat_from_turn(vec3_scale(glide->turn_rad, share)),
	                                 glide->from.world_from_body);
	pose->place_mm = vec3_add_scaled(glide->from.place_mm, glide->shift_mm, share);
	return true;
}
