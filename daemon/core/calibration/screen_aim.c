#include "daemon/core/calibration/kind.h"
#include "daemon/core/motion/smooth.h"

#define CHECK_MISS_MAX_RAD (0.75 * RAD_PER_DEG)
#define AIM_S 0.6
#define WOBBLE_RAD (0.4 * RAD_PER_DEG)
/* A patient with a tremor gets more room with each such wait. */
#define PATIENCE_S 2.0

static const struct vec3 targets[AIMS_MAX] = {
	{ 0.1, 0.1 }, { 0.9, 0.1 }, { 0.9, 0.9 }, { 0.1, 0.9 }, { 0.5, 0.5 },
	{ 0.5, 0.1 }, { 0.9, 0.5 }, { 0.5, 0.9 }, { 0.1, 0.5 },
};

/* The centre comes last, and recentres. */
static const struct vec3 check_targets[] = { { 0.1, 0.1 }, { 0.9, 0.9 }, { 0.5, 0.5 } };

static struct vec3 target_of(const struct procedure *procedure)
{
	return (procedure->kind == &screen_check_kind ? check_targets : targets)[procedure->step];
}

static bool has_screen(struct procedure *procedure, struct problem *problem)
{
	procedure->screen = procedure->input.screen;
	return procedure->screen.width_mm > 0 ||
	       problem_set(problem, "there is no screen to check; calibrate one first");
}

static bool check(struct procedure *procedure, struct problem *problem)
{
	const struct procedure_input *input = &procedure->input;

	procedure->steps = input->points ? input->points : AIMS_DEFAULT;
	if (input->is_wheel)
		return problem_set(problem, "the screen is calibrated with the head sensor");
	if (procedure->steps < AIMS_MIN || procedure->steps > AIMS_MAX)
		return problem_set(problem, "a screen takes %d to %d points", AIMS_MIN, AIMS_MAX);
	return screen_size_check(&input->size, problem);
}

static void instruct(struct procedure *procedure)
{
	const struct vec3 target = target_of(procedure);

	procedure_say(procedure,
	              "Turn only the head, and hold the laser on the point %.0f %% from the "
	              "image's left and %.0f %% from its top.",
	              100 * target.x, 100 * target.y);
	procedure->cue = (struct cue){ CUE_LASER, target };
	procedure->own.screen.held_s = 0;
}

static void solve(struct procedure *procedure)
{
	const struct screen *screen = &procedure->screen;
	struct problem problem;

	if (!screen_fit(procedure->own.screen.aims, procedure->steps, &procedure->input.size,
	                procedure->input.laser_mm, &procedure->screen, &problem))
		procedure_refuse(procedure, "%s", problem.text);
	else if (procedure->steps < AIMS_DEFAULT)
		procedure_accept(procedure,
		                 "The screen is %.0f mm away. So few points always fit, so nothing "
		                 "checks them.",
		                 screen->distance_mm);
	else
		procedure_accept(procedure,
		                 "The screen is %.0f mm away, and the points fit to %.1f mm.",
		                 screen->distance_mm, screen->residual_mm);
}

static void verify(struct procedure *procedure)
{
	const struct aim *aims = procedure->own.screen.aims;
	struct screen *screen = &procedure->screen;

	screen_recentre(screen, aims[2].world_from_head);

	const double miss_mm =
		fmax(screen_miss_mm(screen, &aims[0]), screen_miss_mm(screen, &aims[1]));

	if (miss_mm <= CHECK_MISS_MAX_RAD * screen->distance_mm)
		procedure_accept(
			procedure,
			"The screen's calibration still holds: the corners miss by %.0f mm.",
			miss_mm);
	else
		procedure_refuse(procedure,
		                 "the corners miss by %.0f mm; calibrate the screen again",
		                 miss_mm);
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	struct aim *aim = &procedure->own.screen.aims[procedure->step];
	struct vec3 *mean_rad = &procedure->own.screen.mean_rad;
	double *held_s = &procedure->own.screen.held_s;

	if (*held_s == 0 || quat_angle_rad(pose, aim->world_from_head) >
	                            WOBBLE_RAD * clamp(procedure->elapsed_s / PATIENCE_S, 1, 5)) {
		*aim = (struct aim){ target_of(procedure).x, target_of(procedure).y, pose };
		*held_s = 0;
	}
	if (dt_s > 0)
		*mean_rad = vec3_mix(
			*mean_rad, quat_to_turn(quat_mul(pose, quat_inverse(aim->world_from_head))),
			smooth_share(dt_s, *held_s));
	*held_s += dt_s;
	if (raw->gyro_clipped) {
		procedure_refuse(procedure, "the head turned too fast for the gyro");
	} else if (*held_s >= AIM_S) {
		aim->world_from_head = quat_mul(quat_from_turn(*mean_rad), aim->world_from_head);
		if (procedure->step + 1 < procedure->steps)
			procedure_advance(procedure);
		else if (procedure->kind == &screen_check_kind)
			verify(procedure);
		else
			solve(procedure);
	}
}

static void watch(struct procedure *procedure, const struct sample *raw, double dt_s)
{
	(void)dt_s;
	if (raw->gyro_clipped && procedure->step > 0)
		procedure_refuse(procedure, "the head turned too fast for the gyro");
}

const struct procedure_kind screen_kind = {
	.screen_name = "screen",
	.check = check,
	.instruct = instruct,
	.watch = watch,
	.measure = measure,
};

const struct procedure_kind screen_check_kind = {
	.screen_name = "screen-check",
	.steps = 3,
	.check = has_screen,
	.instruct = instruct,
	.watch = watch,
	.measure = measure,
};
