#include "daemon/core/exam/kind.h"
#include "daemon/core/exam/plan.h"
#include "daemon/devices/sim/head_actor.h"

#include "tests/support/bench.h"

TEST(sparc_gives_the_published_test_value)
{
	float speeds[200];

	for (int i = 0; i < 200; i++)
		speeds[i] = (float)exp(-5 * pow(-1 + i / 100.0, 2));
	CHECK_NEAR(sparc(speeds, 200, 100), -1.41403, 1e-5);
	CHECK(isnan(sparc((float[4]){ 0 }, 4, 100)));
}

TEST(a_spot_that_trembles_on_the_edge_makes_one_exit)
{
	struct arena arena = { 0 };
	Pb__Shape *line = shape_new(&arena, "line");
	struct tracing tracing = { line };

	line->width_mm = 40;
	for (int i = 0; i < 100; i++)
		tracing_add(&tracing, (struct point){ i, i % 2 ? 20.5 : 19.5 }, 0.01);
	assert_int_equal(tracing.exits, 1);
	tracing_add(&tracing, (struct point){ 100, 0 }, 0.01);
	tracing_add(&tracing, (struct point){ 100, -21 }, 0.01);
	assert_int_equal(tracing.exits, 2);
	arena_clear(&arena);
}

/* An arc of the back, whose lean falls evenly from 30 to -30 degrees. */
static unsigned measure_arc(bool upward, bool backwards, double jerk, struct scores *scores)
{
	static struct sweep_point points[1000];
	struct sweep sweep = { points, .count = 1000 };
	const double radius_mm = 600 / (M_PI / 3), facing = upward == backwards ? 1 : -1;

	for (int i = 0; i < 1000; i++) {
		const double share = i / 999.0 + jerk * sin(i * M_PI / 40) / 80;
		const double lean_rad = M_PI / 6 - M_PI / 3 * (upward ? 1 - share : share);

		points[i] =
			(struct sweep_point){ .dt_s = 0.005,
			                      .smooth_mm = (backwards ? -600 : 600) * share,
			                      .contact_mm = { -facing * radius_mm * cos(lean_rad),
			                                      0, radius_mm * sin(lean_rad) } };
	}

	const Pb__Path *curve = curve_of_sweep(scores->arena, &sweep);

	spine_measures(curve, POSTURE_STANDING, scores);
	return sweep_flags(&sweep, curve, POSTURE_STANDING);
}

TEST(a_sweep_is_the_same_in_either_direction_and_either_way_round)
{
	struct arena arena = { 0 };

	for (int way = 0; way < 4; way++) {
		struct scores scores = { &arena };

		assert_int_equal(measure_arc(way & 1, way & 2, 0, &scores), FLAG_DIMPLES_ASSUMED);
		CHECK_NEAR(score_find(scores.items, scores.count, NULL, "kyphosis_deg"),
		           60 * 0.875 * (0.653 - 0.052), 0.05);
		CHECK_NEAR(score_find(scores.items, scores.count, NULL, "sacral_deg"),
		           30 - 60 * 0.875 * 0.954, 0.05);
		CHECK_NEAR(score_find(scores.items, scores.count, NULL, "length_mm"), 600, 0.1);
	}
	CHECK(measure_arc(false, false, 1, &(struct scores){ &arena }) & FLAG_JERKY);
	arena_clear(&arena);
}

struct room {
	struct arena arena;
	struct bench bench;
	struct head_actor actor;
	struct head head;
	struct exam exam;
};

static void act(struct room *room, Pb__Act what)
{
	Pb__ExamAction action = PB__EXAM_ACTION__INIT;
	struct problem problem;

	action.act = what;
	action.pipeline = pipeline_of_head(&room->arena, &room->head, true);
	CHECK(exam_act(&room->exam, &action, &problem));
}

static void live(struct room *room, unsigned quality)
{
	head_actor_step(&room->actor, room->exam.cue);

	struct sample sample = bench_step(&room->bench, &room->actor.pose);

	sample.quality |= quality;
	head_update(&room->head, &sample);
	exam_follow(&room->exam);
}

TEST(spoilt_trials_are_flagged_and_kept)
{
	static struct room room;
	Pb__ExamPlan plan = PB__EXAM_PLAN__INIT;
	struct calibration none;
	struct problem problem;

	calibration_init(&none);
	bench_init(&room.bench, WIRE_KIND_HEAD, 1);
	head_actor_init(&room.actor, &PATIENT_DEFAULT);
	head_init(&room.head, &(struct head_settings){ .distance_mm = 3000 }, &none);
	for (int i = 0; i < 500; i++)
		live(&room, 0);
	plan.kind = EXAM_KIND_RANGE;
	plan.repeats = 1;
	exam_init(&room.exam, plan_resolve(&room.arena, &plan, &room.head.screen, &problem),
	          &room.head, NULL);
	act(&room, ACT_START);
	for (int i = 0; i < 20000 && room.exam.state == EXAM_STATE_RUNNING; i++) {
		const size_t kept = room.exam.trial_count;

		live(&room, kept == 0 ? QUALITY_SATURATED : kept == 1 ? QUALITY_GAP : 0);
		if (kept == 2 && room.exam.trial_s > 2) {
			act(&room, ACT_UNPLUG);
			assert_int_equal(room.exam.state, EXAM_STATE_PAUSED);
			act(&room, ACT_RESUME);
		}
	}

	const unsigned wanted[] = { FLAG_SATURATED, FLAG_GAP, FLAG_UNPLUGGED | FLAG_UNFINISHED, 0 };

	assert_int_equal(room.exam.trial_count, 4);
	for (size_t i = 0; i < 4; i++) {
		assert_int_equal(room.exam.trials[i].flags, wanted[i]);
		assert_int_equal(room.exam.trials[i].message->replaced, i == 2);
		CHECK(room.exam.trials[i].message->scores[0]->value > 35);
	}
	exam_release(&room.exam);
	arena_clear(&room.arena);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sparc_gives_the_published_test_value),
		cmocka_unit_test(a_spot_that_trembles_on_the_edge_makes_one_exit),
		cmocka_unit_test(a_sweep_is_the_same_in_either_direction_and_either_way_round),
		cmocka_unit_test(spoilt_trials_are_flagged_and_kept),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
