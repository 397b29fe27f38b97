#include "daemon/core/neck/head.h"
#include "proto/common/random.h"
#include "tests/support/bench.h"

/* Noise densities of the data sheets, in deg/s per root hertz. */
#define L3G4200D 0.03
#define MPU6050 0.005

struct table_top {
	double density, wander_dps, vibration_dps;
	/* A turn to the right, from 30 s on. */
	double turn_dps, turn_s;
	double duration_s;
	uint64_t seed;
	enum method method;

	double farthest_mm, last_x_mm, dead_band_dps;
};

static struct table_top play(struct table_top scene)
{
	static struct head head;
	struct vec3 bias_rads = vec3_scale((struct vec3){ 6, -9, 4 }, RAD_PER_DEG);
	struct calibration none;

	calibration_init(&none);
	head_init(&head, &(struct head_settings){ scene.method, .distance_mm = 3000 }, &none);
	for (int i = 0; i < scene.duration_s * 200; i++) {
		const double t_s = i / 200.0,
			     buzz = scene.vibration_dps * sin(2 * M_PI * 23.7 * t_s);
		const double turn_dps = t_s >= 30 && t_s < 30 + scene.turn_s ? scene.turn_dps : 0;
		const struct vec3 rate_dps =
			vec3_add(random_vec3(&scene.seed, scene.density * sqrt(200)),
		                 (struct vec3){ buzz, buzz, buzz - turn_dps });

		/* The bias walks by `wander_dps` in a minute. */
		bias_rads = vec3_add(
			bias_rads,
			random_vec3(&scene.seed, scene.wander_dps * RAD_PER_DEG / sqrt(12000)));
		head_update(
			&head,
			&(struct sample){
				.t_s = t_s,
				.gyro_rads = vec3_add_scaled(bias_rads, rate_dps, RAD_PER_DEG),
				.accel_ms2 = vec3_add(random_vec3(&scene.seed, 0.02),
		                                      (struct vec3){ 0.2 * buzz, 0, GRAVITY_MS2 }),
				.temp_c = NAN });
		if (i == 1000)
			head_recentre(&head);
		if (i >= 1000)
			scene.farthest_mm =
				fmax(scene.farthest_mm, hypot(head.spot.x_mm, head.spot.y_mm));
	}
	scene.last_x_mm = head.spot.x_mm;
	scene.dead_band_dps = head.motion.fusion.rest.dead_band_rads.z / RAD_PER_DEG;
	return scene;
}

TEST(holds_for_ten_minutes_with_noise_wander_and_vibration)
{
	for (uint64_t seed = 0; seed < 4; seed++) {
		const struct table_top noisy = play((struct table_top){
			L3G4200D, 0.05, seed % 2 ? 1 : 0, .duration_s = 605, .seed = seed });
		const struct table_top quiet = play((struct table_top){
			MPU6050, 0.02, seed % 2 ? 1 : 0, .duration_s = 605, .seed = seed });

		print_message("dead band %.2f and %.2f deg/s; drift %.1f and %.1f mm\n",
		              noisy.dead_band_dps, quiet.dead_band_dps, noisy.farthest_mm,
		              quiet.farthest_mm);
		CHECK_BELOW(noisy.farthest_mm, 2);
		CHECK_BELOW(quiet.farthest_mm, 2);
		CHECK_BELOW(noisy.dead_band_dps, 0.32);
		CHECK_BELOW(quiet.dead_band_dps, 0.1);
	}
}

TEST(the_papers_method_drifts)
{
	CHECK_BETWEEN(
		play((struct table_top){ L3G4200D, .duration_s = 605, .method = METHOD_PAPER })
			.farthest_mm,
		20, INFINITY);
}

TEST(keeps_slow_turns)
{
	for (uint64_t seed = 0; seed < 4; seed++) {
		const struct table_top noisy = play((struct table_top){
			L3G4200D, .turn_dps = 0.5, .turn_s = 20, .duration_s = 60, .seed = seed });
		const struct table_top quiet = play((struct table_top){
			MPU6050, .turn_dps = -0.2, .turn_s = 20, .duration_s = 60, .seed = seed });

		CHECK_NEAR(noisy.last_x_mm / (3000 * tan(10 * RAD_PER_DEG)), 1, 0.05);
		CHECK_NEAR(quiet.last_x_mm / (3000 * tan(-4 * RAD_PER_DEG)), 1, 0.05);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(holds_for_ten_minutes_with_noise_wander_and_vibration),
		cmocka_unit_test(the_papers_method_drifts),
		cmocka_unit_test(keeps_slow_turns),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
