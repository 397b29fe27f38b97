#include "daemon/core/neck/head.h"
#include "proto/common/array.h"
#include "proto/common/random.h"
#include "tests/support/bench.h"

/* A sensor that rests, and then tumbles through every attitude while it is shaken. */
struct scene {
	double rate_hz, jitter, rest_s, bias_dps, shake_ms2;
	int mag_every;
	struct quat start;
	void (*spoil)(struct sample *sample, int index);

	double tilt_deg, total_deg, jump_deg;
	int gaps;
};

static struct quat truth(const struct scene *scene, double t_s)
{
	const double s = fmax(t_s - scene->rest_s, 0), u = s * s / (s + 1);
	const struct quat wobble =
		quat_from_turn((struct vec3){ 1.4 * sin(0.7 * u), 1.1 * sin(0.43 * u), 0 });

	return quat_mul(quat_mul(quat_about_z(0.5 * u), wobble), scene->start);
}

static struct sample observe(const struct scene *scene, double t_s, double dt_s, int index,
                             uint64_t *random)
{
	const struct quat middle = truth(scene, t_s - dt_s / 2);
	const struct vec3 turn_rad =
		quat_to_turn(quat_mul(quat_inverse(truth(scene, t_s - dt_s)), truth(scene, t_s)));
	const double shake_ms2 = t_s > scene->rest_s ? scene->shake_ms2 : 0;
	const struct vec3 force_ms2 = { shake_ms2 * cos(6 * t_s), shake_ms2 * cos(8.3 * t_s),
		                        GRAVITY_MS2 };
	const struct vec3 error_rads =
		vec3_add_scaled(random_vec3(random, 0.002), (struct vec3){ 1, -0.7, 0.5 },
	                        scene->bias_dps * RAD_PER_DEG);

	return (struct sample){
		.t_s = t_s,
		.gyro_rads = vec3_add_scaled(error_rads, turn_rad, 1 / dt_s),
		.accel_ms2 = vec3_add(quat_unrotate(middle, force_ms2), random_vec3(random, 0.02)),
		.mag_ut = scene->mag_every && index % scene->mag_every == 0
		                  ? vec3_add(quat_unrotate(middle, (struct vec3){ 0, 20, -44 }),
		                             random_vec3(random, 0.3))
		                  : VEC3_MISSING,
		.temp_c = NAN,
	};
}

/* Measures the worst errors of the last 20 of 60 seconds. */
static struct scene play(struct scene scene)
{
	static struct head head;
	struct calibration none;
	struct quat last_error = QUAT_IDENTITY;
	uint64_t random = 1;
	double t_s = 0;

	scene.rate_hz = scene.rate_hz > 0 ? scene.rate_hz : 200;
	scene.start = scene.start.w != 0 ? scene.start : QUAT_IDENTITY;
	calibration_init(&none);
	head_init(&head,
	          &(struct head_settings){ .use_mag = scene.mag_every > 0, .distance_mm = 3000 },
	          &none);
	for (int i = 0; t_s < 60; i++) {
		const double dt_s =
			(1 + random_between(&random, -scene.jitter, scene.jitter)) / scene.rate_hz;

		t_s += dt_s;

		struct sample sample = observe(&scene, t_s, dt_s, i, &random);

		if (scene.spoil)
			scene.spoil(&sample, i);
		head_update(&head, &sample);
		CHECK(isfinite(head.orientation.w + head.spot.x_mm + head.spot.y_mm +
		               head.motion.sample.t_s));

		const struct quat error =
			quat_mul(head.orientation, quat_inverse(truth(&scene, t_s)));
		const struct quat calm_error =
			quat_mul(head.pose, quat_inverse(truth(&scene, t_s)));

		scene.gaps += (head.motion.sample.quality & QUALITY_GAP) != 0;
		if (t_s > 5)
			scene.jump_deg = fmax(scene.jump_deg,
			                      quat_angle_rad(calm_error, last_error) / RAD_PER_DEG);
		last_error = calm_error;
		if (t_s < 40)
			continue;
		scene.tilt_deg =
			fmax(scene.tilt_deg,
		             vec3_angle_rad(quat_rotate(error, VEC3_Z), VEC3_Z) / RAD_PER_DEG);
		scene.total_deg =
			fmax(scene.total_deg, quat_angle_rad(error, QUAT_IDENTITY) / RAD_PER_DEG);
	}
	return scene;
}

TEST(works_at_any_rate_and_with_uneven_steps)
{
	static const double rates_hz[] = { 20, 50, 200, 1000 };

	for (size_t i = 0; i < ARRAY_SIZE(rates_hz); i++)
		CHECK_BELOW(play((struct scene){ .rate_hz = rates_hz[i],
		                                 .jitter = 0.5,
		                                 .rest_s = 4,
		                                 .bias_dps = 2 })
		                    .total_deg,
		            1.5);
}

TEST(withstands_shaking_and_a_large_bias)
{
	CHECK_BELOW(play((struct scene){ .rest_s = 4, .bias_dps = 18, .shake_ms2 = 5 }).tilt_deg,
	            1);
}

TEST(starts_in_motion)
{
	CHECK_BELOW(play((struct scene){ .rest_s = -3, .bias_dps = 2, .shake_ms2 = 2 }).tilt_deg,
	            1.5);
}

TEST(starts_in_any_attitude_with_a_slow_magnetometer)
{
	const struct quat starts[] = { turned_deg(VEC3_X, 179.9), turned_deg(VEC3_Y, 90),
		                       turned_deg(VEC3_Y, -90), turned_deg(VEC3_Z, 179.9) };

	for (size_t i = 0; i < ARRAY_SIZE(starts); i++)
		CHECK_BELOW(play((struct scene){ .rest_s = 4,
		                                 .bias_dps = 2,
		                                 .mag_every = 20,
		                                 .start = starts[i] })
		                    .total_deg,
		            1.5);
}

static void bring_magnet(struct sample *sample, int index)
{
	if (index > 8500 && index < 10500)
		sample->mag_ut.x += 40;
}

TEST(a_magnet_neither_tilts_nor_turns_nor_makes_the_spot_jump)
{
	const struct scene scene = play((struct scene){
		.rest_s = 4, .bias_dps = 2, .mag_every = 2, .spoil = bring_magnet });

	CHECK_BELOW(scene.tilt_deg, 0.3);
	CHECK_BELOW(scene.total_deg, 1.5);
	CHECK_BELOW(scene.jump_deg, 0.02);
}

static void spoil_values(struct sample *sample, int index)
{
	double *const fields[] = { &sample->t_s, &sample->gyro_rads.y, &sample->accel_ms2.z,
		                   &sample->mag_ut.x };
	const double poisons[] = { NAN, INFINITY, -1e300 };

	if (index % 300 == 0 && index < 3600)
		*fields[index / 300 % 4] = poisons[index / 1200];
}

TEST(one_bad_value_poisons_nothing)
{
	const struct scene scene = play((struct scene){
		.rest_s = 4, .bias_dps = 2, .mag_every = 1, .spoil = spoil_values });

	CHECK_BELOW(scene.total_deg, 1);
	assert_int_equal(scene.gaps, 3);
}

static void jump_clock(struct sample *sample, int index)
{
	sample->t_s += index > 4000 ? -500 : index > 2000 ? 1e6 : 0;
}

TEST(a_clock_jump_is_flagged_and_poisons_nothing)
{
	const struct scene scene =
		play((struct scene){ .rest_s = 4, .bias_dps = 2, .spoil = jump_clock });

	CHECK_BELOW(scene.tilt_deg, 0.5);
	assert_int_equal(scene.gaps, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(works_at_any_rate_and_with_uneven_steps),
		cmocka_unit_test(withstands_shaking_and_a_large_bias),
		cmocka_unit_test(starts_in_motion),
		cmocka_unit_test(starts_in_any_attitude_with_a_slow_magnetometer),
		cmocka_unit_test(a_magnet_neither_tilts_nor_turns_nor_makes_the_spot_jump),
		cmocka_unit_test(one_bad_value_poisons_nothing),
		cmocka_unit_test(a_clock_jump_is_flagged_and_poisons_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
