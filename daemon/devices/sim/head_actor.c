#include "daemon/devices/sim/head_actor.h"

#include "daemon/core/motion/smooth.h"
#include "daemon/core/neck/screen.h"
#include "proto/common/sample.h"

#define FIRST_REST_S 2.5
#define STIFFNESS_RADS 12.0
#define SPEED_MAX_RADS (150 * RAD_PER_DEG)
#define FIGURE_S 12.0
#define ADAPTING_S 0.3

void head_actor_init(struct head_actor *actor, const struct patient *patient)
{
	*actor = (struct head_actor){ .patient = *patient, .steady = { QUAT_IDENTITY } };
	for (int i = 0; i < HEAD_ACTOR_LAG_STEPS; i++)
		actor->goals[i] = QUAT_IDENTITY;
}

static struct quat facing(struct vec3 ray)
{
	return quat_mul(quat_about_z(atan2(ray.y, ray.x)),
	                quat_from_turn(vec3_scale(VEC3_Y, -atan2(ray.z, hypot(ray.x, ray.y)))));
}

/* The pose in which the laser meets this point of the screen. */
static struct quat aiming_at(double x_mm, double y_mm)
{
	const struct vec3 target_mm = { SIM_SCREEN_DISTANCE_MM, -x_mm, y_mm };
	struct quat pose = facing(target_mm);

	for (int pass = 0; pass < 4; pass++)
		pose = facing(vec3_sub(target_mm, quat_rotate(pose, LASER_DEFAULT_MM)));
	return pose;
}

/* A turn about one of the patient's axes, as a share of the range on that side. */
static struct quat end_of_range(const struct patient *patient, struct vec3 share)
{
	const struct vec3 range_deg = { patient->side_bend_deg,
		                        share.y > 0 ? patient->flexion_deg : patient->extension_deg,
		                        patient->rotation_deg };

	return quat_from_turn(vec3_scale(vec3_times(share, range_deg), RAD_PER_DEG));
}

/* Within the neck's range. */
static struct quat steering_to(const struct patient *patient, struct vec3 place_mm)
{
	const double side = tan(fmin(patient->rotation_deg, 80) * RAD_PER_DEG);
	const struct vec3 ray = vec3_scale(place_mm, 1 / SIM_SCREEN_DISTANCE_MM);

	return facing((struct vec3){ 1, clamp(-ray.x, -side, side),
	                             clamp(ray.y, -tan(patient->flexion_deg * RAD_PER_DEG),
	                                   tan(patient->extension_deg * RAD_PER_DEG)) });
}

static struct quat goal(const struct head_actor *actor)
{
	const struct cue *cue = &actor->cue;
	const double t_s = actor->cue_s;

	switch (cue->kind) {
	case CUE_LAY:
		return actor->steady.world_from_body;
	case CUE_TUMBLE:
		return quat_mul(quat_from_turn(vec3_scale(VEC3_X, 1.7 * t_s)),
		                quat_from_turn(vec3_scale(VEC3_Y, 0.31 * t_s)));
	case CUE_LASER:
		return aiming_at((cue->vector.x - 0.5) * SIM_SCREEN_WIDTH_MM,
		                 (0.5 - cue->vector.y) * SIM_SCREEN_HEIGHT_MM);
	case CUE_POSE:
		return QUAT_IDENTITY;
	case CUE_STEER:
		return steering_to(&actor->patient, vec3_add(cue->vector, actor->correction_mm));
	case CUE_END_OF_RANGE:
		return end_of_range(&actor->patient, cue->vector);
	case CUE_RETURN_BLIND:
		return quat_from_turn(
			vec3_scale(cue->vector, -actor->patient.overshoot_deg * RAD_PER_DEG));
	default: {
		const double phase_rad = 2 * M_PI * fmax(actor->t_s - FIRST_REST_S, 0) / FIGURE_S;

		return facing((struct vec3){ SIM_SCREEN_DISTANCE_MM, -600 * sin(phase_rad),
		                             300 * sin(2 * phase_rad) });
	}
	}
}

/* The neck, as a critically damped spring that hears of its goal late. */
static void follow(struct head_actor *actor, struct quat wanted)
{
	struct quat *pose = &actor->steady.world_from_body;
	struct vec3 pull_rads =
		vec3_scale(quat_to_turn(quat_mul(wanted, quat_inverse(*pose))), STIFFNESS_RADS / 2);

	pull_rads = vec3_scale(vec3_unit(pull_rads), fmin(vec3_norm(pull_rads), SPEED_MAX_RADS));
	actor->rate_rads = vec3_mix(actor->rate_rads, pull_rads, 2 * STIFFNESS_RADS * SIM_STEP_S);
	*pose = quat_unit(
		quat_mul(quat_from_turn(vec3_scale(actor->rate_rads, SIM_STEP_S)), *pose));
}

static struct vec3 tremor_rad(const struct head_actor *actor)
{
	const double t = 2 * M_PI * actor->t_s;
	const struct vec3 waves = { sin(0.7 * t) + 0.3 * sin(6.1 * t),
		                    sin(1.1 * t + 1) + 0.3 * sin(7.3 * t),
		                    sin(0.9 * t + 2) + 0.3 * sin(8.2 * t) };

	return vec3_scale(waves,
	                  actor->patient.tremor_deg * RAD_PER_DEG * ease(actor->tremor_share));
}

/* The patient sees where the spot is, and gets used to its not being where the nose points. */
static void watch_spot(struct head_actor *actor, struct vec3 spot_mm)
{
	const struct vec3 ray = quat_rotate(actor->pose.world_from_body, VEC3_X);
	const struct vec3 nose_mm = vec3_scale((struct vec3){ -ray.y, ray.z },
	                                       SIM_SCREEN_DISTANCE_MM / fmax(ray.x, 0.2));

	actor->correction_mm = vec3_mix(actor->correction_mm, vec3_sub(nose_mm, spot_mm),
	                                smooth_share(SIM_STEP_S, ADAPTING_S));
}

void head_actor_step(struct head_actor *actor, struct cue cue)
{
	if (cue.kind == CUE_STEER)
		watch_spot(actor, cue.spot_mm);

	const bool gliding = glide_step(&actor->glide, &actor->steady);

	if (!gliding) {
		if (cue.kind == CUE_LAY && !cue_same(&cue, &actor->cue)) {
			glide_start(&actor->glide, &actor->steady,
			            &(struct sim_pose){ quat_between(cue.vector, VEC3_Z) },
			            cue.amount);
			actor->rate_rads = VEC3_ZERO;
		}
		actor->cue_s = cue.kind == actor->cue.kind ? actor->cue_s + SIM_STEP_S : 0;
		actor->cue = cue;
	}

	const bool worn = actor->cue.kind != CUE_LAY;

	if (worn)
		follow(actor, actor->goals[actor->oldest]);
	actor->goals[actor->oldest] = goal(actor);
	actor->oldest = (actor->oldest + 1) % HEAD_ACTOR_LAG_STEPS;
	actor->tremor_share = clamp(
		actor->tremor_share + (worn && actor->t_s > FIRST_REST_S ? 4 : -4) * SIM_STEP_S, 0,
		1);
	actor->t_s += SIM_STEP_S;
	actor->pose.world_from_body =
		quat_mul(actor->steady.world_from_body, quat_from_turn(tremor_rad(actor)));
	actor->pose.place_mm = quat_rotate(actor->pose.world_from_body, LASER_DEFAULT_MM);
}
