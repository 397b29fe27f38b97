#include "daemon/devices/sim/wheel_actor.h"

#include "daemon/core/motion/smooth.h"
#include "daemon/core/spine/levels.h"
#include "proto/common/sample.h"

#define SPEED_MMS 130.0
#define SPEEDING_S 0.12
#define PRESS_AT_S 2.4
#define PRESS_S 0.15
#define ROLL_AT_S 3.0
#define HOLD_AFTER_S 0.3
#define LIFT_AFTER_S 1.6

/* What each posture adds to the standing back. */
static const struct {
	double kyphosis_deg, lordosis_deg, sacral_deg, side_deg;
} postures[POSTURE_SURFACE + 1] = {
	[POSTURE_FLEXION] = { 15, 50, 45, 0 },
	[POSTURE_EXTENSION] = { -5, -12, -10, 0 },
	[POSTURE_LEFT] = { 0, 0, 0, 25 },
	[POSTURE_RIGHT] = { 0, 0, 0, -25 },
};

static const struct back neck = { .knot_mm = { 15, 80, 145 },
	                          .lean_rad = { 0, 10 * RAD_PER_DEG, 25 * RAD_PER_DEG },
	                          .length_mm = 160 };

static void shape_back(struct wheel_actor *actor)
{
	const enum posture posture =
		actor->cue.kind == CUE_SWEEP ? (enum posture)actor->cue.amount : POSTURE_STANDING;
	const struct patient *patient = &actor->patient;
	struct back *back = &actor->back;
	const double sacral_deg = patient->sacral_deg + postures[posture].sacral_deg;
	const double lordosis_deg = patient->lordosis_deg + postures[posture].lordosis_deg;
	const double kyphosis_deg = patient->kyphosis_deg + postures[posture].kyphosis_deg;

	*back = (struct back){
		.knot_mm = { spine_levels[LEVEL_T1].share * patient->back_mm,
		             spine_levels[LEVEL_T12].share * patient->back_mm,
		             spine_levels[LEVEL_S1].share * patient->back_mm },
		.lean_rad = { (sacral_deg + lordosis_deg + kyphosis_deg) * RAD_PER_DEG,
		              (sacral_deg + lordosis_deg) * RAD_PER_DEG, sacral_deg * RAD_PER_DEG },
		.side_rad = postures[posture].side_deg * RAD_PER_DEG,
		.length_mm = patient->back_mm / DIMPLES_SHARE,
	};
	if (posture == POSTURE_CERVICAL)
		*back = neck;
	for (int i = 0; actor->cue.kind == CUE_ROLL && i < BACK_KNOTS; i++)
		back->lean_rad[i] = M_PI / 2;
	back_build(back);
}

static void put_down(struct wheel_actor *actor)
{
	struct sim_pose start = { quat_between(actor->cue.vector, VEC3_Z) };

	shape_back(actor);
	if (actor->cue.kind != CUE_LAY)
		back_roll(&actor->back, 0, 0, &start);
	glide_start(&actor->glide, &actor->pose, &start,
	            actor->cue.kind == CUE_LAY ? actor->cue.amount : 0);
	actor->t_s = actor->along_mm = actor->speed_mms = 0;
	actor->marked_s = actor->arrived_s = INFINITY;
}

void wheel_actor_init(struct wheel_actor *actor, const struct patient *patient)
{
	*actor = (struct wheel_actor){ .patient = *patient,
		                       .marked_s = INFINITY,
		                       .arrived_s = INFINITY };
	shape_back(actor);
	back_roll(&actor->back, 0, 0, &actor->pose);
}

/* Returns whether the wheel stands at its goal. */
static bool roll_towards(struct wheel_actor *actor, double goal_mm)
{
	const double from_mm = actor->along_mm;
	const double cruise_mms = SPEED_MMS * (1 + 0.12 * sin(2.3 * actor->t_s));
	const double wanted_mms =
		clamp((goal_mm - from_mm) / (3 * SPEEDING_S), -cruise_mms, cruise_mms);

	actor->speed_mms += (wanted_mms - actor->speed_mms) * smooth_share(SIM_STEP_S, SPEEDING_S);
	if (fabs(goal_mm - from_mm) < 0.3 && fabs(actor->speed_mms) < 1)
		return true;
	actor->along_mm += actor->speed_mms * SIM_STEP_S;
	back_roll(&actor->back, from_mm, actor->along_mm, &actor->pose);
	return false;
}

static bool within(double t_s, double start_s, double duration_s)
{
	return t_s >= start_s && t_s < start_s + duration_s;
}

static void sweep(struct wheel_actor *actor)
{
	const double t_s = actor->t_s;

	if (t_s > ROLL_AT_S && roll_towards(actor, actor->back.length_mm))
		actor->arrived_s = fmin(actor->arrived_s, t_s);
	if (actor->along_mm >= actor->patient.back_mm)
		actor->marked_s = fmin(actor->marked_s, t_s);
	actor->pose.buttons =
		within(t_s, PRESS_AT_S, PRESS_S) || within(t_s, actor->marked_s, PRESS_S) ||
		within(t_s, actor->arrived_s + HOLD_AFTER_S, LIFT_AFTER_S - HOLD_AFTER_S);
	if (t_s > actor->arrived_s + LIFT_AFTER_S)
		put_down(actor);
}

void wheel_actor_step(struct wheel_actor *actor, struct cue cue)
{
	actor->pose.buttons = 0;
	if (glide_step(&actor->glide, &actor->pose))
		return;
	actor->t_s += SIM_STEP_S;
	if (cue.kind == CUE_ROLL && actor->cue.kind == CUE_ROLL)
		actor->cue = cue;

	if (!cue_same(&cue, &actor->cue)) {
		if (roll_towards(actor, actor->along_mm)) {
			actor->cue = cue;
			put_down(actor);
		}
	} else if (cue.kind == CUE_ROLL) {
		roll_towards(actor, cue.amount);
	} else if (cue.kind != CUE_LAY) {
		sweep(actor);
	}
}
