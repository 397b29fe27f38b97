#include "daemon/core/calibration/screen_fit.h"
#include "daemon/core/neck/head.h"
#include "proto/common/random.h"
#include "tests/support/bench.h"

/* A 2 m image about 3 m away, worked out here without the code under test. */
struct room {
	double yaw_deg, tilt_deg, keystone, side_keystone;
	struct vec3 laser_mm;
};

static const double targets[][2] = {
	{ 0.1, 0.1 }, { 0.9, 0.1 }, { 0.9, 0.9 }, { 0.1, 0.9 }, { 0.5, 0.5 }
};

static struct vec3 on_screen_mm(const struct room *room, double x, double y)
{
	const double depth = 1 + room->side_keystone * (x - 0.5) + room->keystone * (y - 0.5);

	return (struct vec3){ 2000 * (x - 0.5) / depth, 1200 * (0.5 - y) / depth, 0 };
}

static struct quat aiming(const struct room *room, double x, double y)
{
	const struct vec3 flat = on_screen_mm(room, x, y);
	const struct quat lean =
		quat_mul(turned_deg(VEC3_Z, room->yaw_deg), turned_deg(VEC3_Y, room->tilt_deg));
	const struct vec3 target = vec3_add((struct vec3){ 3000, 200, 300 },
	                                    quat_rotate(lean, (struct vec3){ 0, -flat.x, flat.y }));
	struct quat pose = QUAT_IDENTITY;

	for (int pass = 0; pass < 20; pass++)
		pose = quat_mul(
			quat_between(VEC3_X, vec3_sub(target, quat_rotate(pose, room->laser_mm))),
			turned_deg(VEC3_X, 10 * x));
	/* Across the heading of 180 degrees, where angles wrap. */
	return quat_mul(turned_deg(VEC3_Z, 175), pose);
}

static double span_mm(const struct room *room, double x0, double y0, double x1, double y1)
{
	return vec3_distance(on_screen_mm(room, x0, y0), on_screen_mm(room, x1, y1));
}

static struct screen_size taped(const struct room *room, bool edges)
{
	if (!edges)
		return (struct screen_size){ span_mm(room, 0, 0.5, 1, 0.5),
			                     span_mm(room, 0.5, 0, 0.5, 1) };
	return (struct screen_size){ 0,
		                     0,
		                     span_mm(room, 0, 0, 1, 0),
		                     span_mm(room, 0, 1, 1, 1),
		                     span_mm(room, 0, 0, 0, 1),
		                     span_mm(room, 1, 0, 1, 1) };
}

static void aim_all(const struct room *room, struct aim aims[5])
{
	for (int i = 0; i < 5; i++)
		aims[i] = (struct aim){ targets[i][0], targets[i][1],
			                aiming(room, targets[i][0], targets[i][1]) };
}

static double worst_miss_mm(const struct room *room, int count, bool edges, struct screen *screen)
{
	const struct screen_size size = taped(room, edges);
	struct problem problem;
	struct aim aims[5];
	double worst_mm = 0;

	aim_all(room, aims);
	if (!screen_fit(aims, count, &size, room->laser_mm, screen, &problem))
		FAIL("%s", problem.text);
	for (int i = 0; i <= 10; i++)
		for (int j = 0; j <= 10; j++) {
			const struct spot spot =
				screen_project(screen, aiming(room, i / 10.0, j / 10.0));

			worst_mm = fmax(worst_mm,
			                vec3_distance((struct vec3){ spot.x_mm, spot.y_mm },
			                              on_screen_mm(room, i / 10.0, j / 10.0)));
		}
	print_message("%d points, %s: worst miss %.3f mm\n", count,
	              edges ? "four edges" : "width and height", worst_mm);
	return worst_mm;
}

TEST(errs_by_less_than_a_millimetre_on_a_tilted_keystoned_screen)
{
	const struct room room = { 15, -10, 0.12, -0.05, LASER_DEFAULT_MM };
	struct screen screen;

	CHECK_BELOW(worst_miss_mm(&room, 4, true, &screen), 1);
	CHECK_BELOW(worst_miss_mm(&room, 5, true, &screen), 1);
	CHECK_NEAR(screen.distance_mm, vec3_norm((struct vec3){ 3000, 200, 300 }), 3);
	CHECK_BELOW(screen.residual_mm, 0.1);

	const struct spot inside = screen_project(&screen, aiming(&room, 0.98, 0.02));
	const struct vec3 image = screen_map(screen.image_from_mm, inside.x_mm, inside.y_mm);

	CHECK_NEAR(image.x, 0.98, 0.0005);
	CHECK_NEAR(image.y, 0.02, 0.0005);
	CHECK(!inside.off_screen && screen_project(&screen, aiming(&room, 1.02, 0.5)).off_screen);
	CHECK_BETWEEN(worst_miss_mm(&room, 3, true, &screen), 10, 250);
}

TEST(width_and_height_are_enough_for_an_upright_screen)
{
	struct screen screen;

	CHECK_BELOW(worst_miss_mm(&(struct room){ 15, 0, 0.12, 0, LASER_DEFAULT_MM }, 5, false,
	                          &screen),
	            1);
}

/* Returns the mean, over many calibrations, of the worst corner's error in the map to millimetres.
 */
static double corner_error_mm(const struct room *room, bool edges, double aim_sd_deg)
{
	const struct screen_size size = taped(room, edges);
	uint64_t random = 3;
	double sum_mm = 0;

	for (int trial = 0; trial < 200; trial++) {
		struct vec3 mm_from_image[3];
		struct problem problem;
		struct screen screen;
		struct aim aims[5];
		double worst_mm = 0;

		aim_all(room, aims);
		for (int i = 0; i < 5; i++)
			aims[i].world_from_head = quat_mul(
				aims[i].world_from_head,
				quat_from_turn(random_vec3(&random, aim_sd_deg * RAD_PER_DEG)));
		if (!screen_fit(aims, 5, &size, room->laser_mm, &screen, &problem))
			FAIL("%s", problem.text);
		screen_invert(screen.image_from_mm, mm_from_image);
		for (int corner = 0; corner < 4; corner++) {
			const double x = corner & 1, y = corner >> 1;
			const struct vec3 place = screen_map(mm_from_image, x, y);

			worst_mm = fmax(worst_mm, vec3_distance((struct vec3){ place.x, place.y },
			                                        on_screen_mm(room, x, y)));
		}
		sum_mm += worst_mm;
	}
	print_message("aim off by %.1f deg, keystone %.2f, %s: corners off by %.1f mm\n",
	              aim_sd_deg, room->keystone, edges ? "four edges" : "width and height",
	              sum_mm / 200);
	return sum_mm / 200;
}

TEST(a_shaky_aim_does_not_invent_a_keystone)
{
	const struct room plain = { 15, 0, 0, 0, LASER_DEFAULT_MM },
			  keystoned = { 15, 0, 0.12, 0, LASER_DEFAULT_MM };

	CHECK_BELOW(corner_error_mm(&plain, false, 0.1), 14);
	CHECK_BELOW(corner_error_mm(&keystoned, false, 0.1), 15);
	CHECK_BELOW(corner_error_mm(&keystoned, true, 0.1), 5);
}

TEST(three_points_give_the_papers_affine_map)
{
	const struct room room = { 0 };
	struct screen screen;

	worst_miss_mm(&room, 3, false, &screen);
	CHECK(screen.model == SCREEN_AFFINE);
	for (int i = 0; i < 3; i++)
		CHECK_BELOW(screen_miss_mm(&screen, &(struct aim){ targets[i][0], targets[i][1],
		                                                   aiming(&room, targets[i][0],
		                                                          targets[i][1]) }),
		            1e-6);
}

TEST(refuses_points_in_a_line_a_slip_and_a_wrong_size)
{
	const struct room room = { 0 };
	struct screen_size size = taped(&room, false);
	struct problem problem;
	struct screen screen;
	struct aim aims[5];

	aim_all(&room, aims);
	for (int i = 0; i < 5; i++)
		aims[i].world_from_head = aiming(&room, 0.2 * i, 0.2 * i);
	for (int count = 3; count <= 5; count++) {
		CHECK(!screen_fit(aims, count, &size, VEC3_ZERO, &screen, &problem));
		CHECK_SAYS(problem.text, "in a line");
	}
	aim_all(&room, aims);
	aims[4].world_from_head = aiming(&room, 0.6, 0.5);
	CHECK(!screen_fit(aims, 5, &size, VEC3_ZERO, &screen, &problem));
	CHECK_SAYS(problem.text, "miss by");
	aim_all(&room, aims);
	size.height_mm = 120;
	CHECK(!screen_fit(aims, 5, &size, VEC3_ZERO, &screen, &problem));
}

TEST(resolves_a_fiftieth_of_a_degree)
{
	struct screen screen;

	screen_assume(&screen, 3000);
	CHECK_NEAR(screen_project(&screen, turned_deg(VEC3_Z, -0.02)).x_mm, 1.047, 0.001);
	CHECK_NEAR(screen_project(&screen, turned_deg(VEC3_Y, -0.02)).y_mm, 1.047, 0.001);
}

TEST(recentring_keeps_the_axes_apart_however_the_sensor_sits)
{
	const struct quat facing = turned_deg(VEC3_Z, 130);
	const struct quat mounts[] = { turned_deg(VEC3_X, 35), turned_deg(VEC3_Y, 40),
		                       turned_deg(VEC3_X, 180),
		                       quat_mul(turned_deg(VEC3_Y, -25), turned_deg(VEC3_X, 90)),
		                       turned_deg(VEC3_Y, -88) };

	for (size_t i = 0; i < 5; i++) {
		struct screen screen;

		screen_assume(&screen, 3000);
		screen_recentre(&screen, quat_mul(facing, mounts[i]));

		const struct spot turn = screen_project(
			&screen, quat_mul(quat_mul(facing, turned_deg(VEC3_Z, 20)), mounts[i]));
		const struct spot nod = screen_project(
			&screen, quat_mul(quat_mul(facing, turned_deg(VEC3_Y, 20)), mounts[i]));

		CHECK_BELOW(hypot(turn.x_mm + 1091.9, turn.y_mm), 0.1);
		CHECK_BELOW(hypot(nod.x_mm, nod.y_mm + 1091.9), 0.1);
	}
}

TEST(looking_away_is_off_screen_and_never_mirrored)
{
	struct screen screen;

	screen_assume(&screen, 3000);
	for (int angle_deg = 85; angle_deg < 180; angle_deg += 5) {
		const struct spot spot = screen_project(&screen, turned_deg(VEC3_Z, angle_deg));

		CHECK(spot.off_screen && spot.away && spot.x_mm < -10000);
	}
}

TEST(after_saturation_the_spot_is_flagged_until_recentred)
{
	static struct head head;
	struct calibration none;
	struct bench bench;

	calibration_init(&none);
	bench_init(&bench, WIRE_KIND_HEAD, 1);
	head_init(&head, &(struct head_settings){ .distance_mm = 3000 }, &none);
	for (int i = 0; i < 2000; i++) {
		const struct sample raw = bench_step(
			&bench, &(struct sim_pose){ turned_deg(VEC3_Z, i < 1000 ? 0 : 4) });

		if (i == 1900)
			head_recentre(&head);
		head_update(&head, &raw);
		CHECK(!!(raw.quality & QUALITY_SATURATED) == (i == 1000));
		CHECK(!!(head.spot_quality & QUALITY_SATURATED) == (i >= 1000 && i < 1900));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(errs_by_less_than_a_millimetre_on_a_tilted_keystoned_screen),
		cmocka_unit_test(width_and_height_are_enough_for_an_upright_screen),
		cmocka_unit_test(a_shaky_aim_does_not_invent_a_keystone),
		cmocka_unit_test(three_points_give_the_papers_affine_map),
		cmocka_unit_test(refuses_points_in_a_line_a_slip_and_a_wrong_size),
		cmocka_unit_test(resolves_a_fiftieth_of_a_degree),
		cmocka_unit_test(recentring_keeps_the_axes_apart_however_the_sensor_sits),
		cmocka_unit_test(looking_away_is_off_screen_and_never_mirrored),
		cmocka_unit_test(after_saturation_the_spot_is_flagged_until_recentred),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
