#include "daemon/core/spine/wheel.h"

#include "daemon/core/motion/smooth.h"
#include "daemon/core/spine/trail.h"
#include "daemon/devices/sim/wheel_actor.h"
#include "tests/support/bench.h"

enum {
	STEPS_MAX = 8000
};

static struct wheel wheel;
static struct bench bench;

static void prepare(enum method method)
{
	struct calibration none;

	calibration_init(&none);
	bench_init(&bench, WIRE_KIND_WHEEL, 2);
	wheel_init(&wheel, &(struct wheel_settings){ method, WHEEL_GEOMETRY_DEFAULT }, &none,
	           &wheel.sweep);
	CHECK(sweep_reserve(&wheel.sweep, STEPS_MAX + 1));
}

struct errors {
	double live_mm, refined_mm;
};

/* Rolls through places along the back, in legs of three seconds each. Gives RMS errors. */
static struct errors roll(struct back back, const double *places_mm, int legs, enum method method)
{
	static struct vec3 truth_mm[STEPS_MAX];
	struct sim_pose pose = { 0 };
	struct errors errors = { 0 };
	const int steps = legs * 3 * SIM_RATE_HZ;
	double along_mm = 0;

	back_build(&back);
	prepare(method);
	wheel_act(&wheel, SWEEP_ACTION_START);
	for (int i = 0; i < steps; i++) {
		const int leg = i / (3 * SIM_RATE_HZ);
		const double to_mm = places_mm[leg] + (places_mm[leg + 1] - places_mm[leg]) *
		                                              ease(i / (3.0 * SIM_RATE_HZ) - leg);

		back_roll(&back, along_mm, to_mm, &pose);
		along_mm = to_mm;

		const struct sample raw = bench_step(&bench, &pose);

		wheel_update(&wheel, &raw);
		truth_mm[i] = back_skin_mm(&back, along_mm);
		errors.live_mm += square(vec3_distance(wheel.point_mm, truth_mm[i])) / steps;
	}
	wheel_act(&wheel, SWEEP_ACTION_END);
	for (int i = 0; i < steps; i++)
		errors.refined_mm +=
			square(vec3_distance(wheel.sweep.points[i].contact_mm, truth_mm[i])) /
			steps;
	sweep_release(&wheel.sweep);
	print_message("live %.1f mm, refined %.1f mm\n", sqrt(errors.live_mm),
	              sqrt(errors.refined_mm));
	return (struct errors){ sqrt(errors.live_mm), sqrt(errors.refined_mm) };
}

static void expect_within(struct errors errors, double limit_mm)
{
	CHECK_BELOW(errors.refined_mm, limit_mm);
	CHECK_BELOW(errors.live_mm, 2 * limit_mm);
}

static const struct back standing = { { 20, 320, 480 }, { 0.45, -0.26, 0.26 }, 0, 560 };
static const struct back flexed = { { 20, 320, 480 }, { 2.4, 1.5, 1.0 }, 0, 560 };
static const double straight_down[] = { 0, 0, 280, 560, 560 };

TEST(standing_and_bent_to_the_side)
{
	struct back bent = standing;

	bent.side_rad = 0.4;
	expect_within(roll(standing, straight_down, 4, METHOD_DEFAULT), 3);
	expect_within(roll(bent, straight_down, 4, METHOD_DEFAULT), 4);
}

TEST(full_flexion_where_the_papers_angles_fold)
{
	expect_within(roll(flexed, straight_down, 4, METHOD_DEFAULT), 3);
	CHECK_BETWEEN(roll(flexed, straight_down, 4, METHOD_PAPER).refined_mm, 100, INFINITY);
	CHECK_BETWEEN(roll(standing, straight_down, 4, METHOD_PAPER).refined_mm, 5, 50);
}

TEST(the_neck)
{
	expect_within(roll((struct back){ { 0, 110, 200 }, { -0.3, 0.6, 0.4 }, 0, 160 },
	                   (double[]){ 0, 0, 160, 160 }, 3, METHOD_DEFAULT),
	              3);
}

TEST(backwards_and_with_pauses)
{
	expect_within(roll(standing, (double[]){ 0, 0, 250, 250, 150, 400, 400, 400, 560, 560 }, 9,
	                   METHOD_DEFAULT),
	              3);
}

TEST(a_metre_and_a_half)
{
	expect_within(roll((struct back){ { 0, 700, 1400 }, { 1.2, -0.3, 0.5 }, 0, 1500 },
	                   (double[]){ 0, 0, 300, 600, 900, 1200, 1500, 1500 }, 7, METHOD_DEFAULT),
	              6);
}

TEST(the_button_starts_marks_and_ends_sweep_after_sweep)
{
	static struct wheel_actor actor;
	int actions = 0;

	prepare(METHOD_DEFAULT);
	wheel_actor_init(&actor, &PATIENT_DEFAULT);
	for (int i = 0; i < 60 * SIM_RATE_HZ; i++) {
		wheel_actor_step(&actor, (struct cue){ CUE_NONE });

		const struct sample raw = bench_step(&bench, &actor.pose);
		const Pb__SweepAction action = wheel_update(&wheel, &raw);

		CHECK(!(raw.quality & QUALITY_SATURATED));
		if (action != SWEEP_ACTION_NONE)
			assert_int_equal(action, SWEEP_ACTION_START + actions++ % 3);
		if (action != SWEEP_ACTION_END)
			continue;
		assert_int_equal(wheel.sweep.landmark_count, 1);
		CHECK_BELOW(vec3_distance(wheel.sweep.points[wheel.sweep.landmarks[0]].contact_mm,
		                          back_skin_mm(&actor.back, 500)),
		            5);
	}
	CHECK_BETWEEN(actions, 12, 18);
	sweep_release(&wheel.sweep);
}

TEST(a_trail_stays_bounded_and_keeps_both_ends)
{
	static struct trail trail;

	for (int i = 0; i <= 100000; i++)
		trail_add(&trail, (struct vec3){ i, 0, 0 }, i);
	CHECK_BETWEEN((double)trail.count, TRAIL_POINTS_MAX / 2.0, TRAIL_POINTS_MAX);
	CHECK(trail.points[0].place_mm.x == 0 &&
	      trail.points[trail.count - 1].place_mm.x == 100000);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(standing_and_bent_to_the_side),
		cmocka_unit_test(full_flexion_where_the_papers_angles_fold),
		cmocka_unit_test(the_neck),
		cmocka_unit_test(backwards_and_with_pauses),
		cmocka_unit_test(a_metre_and_a_half),
		cmocka_unit_test(the_button_starts_marks_and_ends_sweep_after_sweep),
		cmocka_unit_test(a_trail_stays_bounded_and_keeps_both_ends),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
