#include "daemon/core/calibration/procedure.h"
#include "daemon/devices/sim/head_actor.h"
#include "daemon/devices/sim/wheel_actor.h"
#include "tests/support/bench.h"

/* A simulated person follows the instructions, or their own idea of them. */
static struct session {
	struct bench bench;
	struct procedure_input input;
	struct procedure procedure;
	struct cue (*mishear)(struct cue cue);
	struct quat body_from_sensor;
	double wheel_shrink;
} session;

static void prepare(enum wire_kind kind)
{
	session = (struct session){ .body_from_sensor = QUAT_IDENTITY, .wheel_shrink = 1 };
	session.input =
		(struct procedure_input){ kind == WIRE_KIND_WHEEL, true, 1500, 1.9635, 100 };
	bench_init(&session.bench, kind, 3);
}

static const struct calibration *perform(const char *name)
{
	static struct head_actor head;
	static struct wheel_actor wheel;
	struct procedure *procedure = &session.procedure;
	struct calibration none;
	struct problem problem;

	calibration_init(&none);
	head_actor_init(&head, &PATIENT_DEFAULT);
	wheel_actor_init(&wheel, &PATIENT_DEFAULT);
	CHECK(procedure_start(procedure, name, &session.input, &none, &problem));
	while (procedure_running(procedure)) {
		const struct cue cue =
			session.mishear ? session.mishear(procedure->cue) : procedure->cue;

		head_actor_step(&head, cue);
		wheel_actor_step(&wheel, cue);

		struct sim_pose pose = session.input.is_wheel ? wheel.pose : head.pose;

		pose.world_from_body = quat_mul(pose.world_from_body, session.body_from_sensor);
		pose.rolled_mm /= session.wheel_shrink;

		const struct sample raw = bench_step(&session.bench, &pose);

		procedure_sample(procedure, &raw, QUAT_IDENTITY);
		if (procedure->state == PROCEDURE_WAITING &&
		    procedure->elapsed_s > (cue.kind == CUE_ROLL ? 16 : 5))
			procedure_next(procedure);
	}
	print_message("%s\n", procedure->message.text);
	return &procedure->calibration;
}

static void expect_refusal(const char *name, struct cue (*mishear)(struct cue), const char *reason)
{
	session.mishear = mishear;

	const struct calibration *result = perform(name);

	CHECK(session.procedure.state == PROCEDURE_REFUSED);
	CHECK_SAYS(session.procedure.message.text, reason);
	for (int part = 0; part < CALIBRATION_PARTS; part++)
		CHECK(!result->done[part]);
}

static struct cue keeps_moving(struct cue cue)
{
	return (struct cue){ CUE_NONE, cue.vector };
}

static struct cue leaves_it_flat(struct cue cue)
{
	return (struct cue){ CUE_LAY, VEC3_Z, cue.amount };
}

static struct cue stops_short(struct cue cue)
{
	return (struct cue){ cue.kind, cue.vector, 0.75 * cue.amount };
}

static struct cue only_spins(struct cue cue)
{
	return (struct cue){ CUE_LAY, VEC3_Z, 5 + cue.amount };
}

static struct cue tips_sideways(struct cue cue)
{
	return (struct cue){ CUE_LAY, { 0, cue.vector.x, cue.vector.z } };
}

static double gain_error(struct vec3 gain, struct vec3 scale)
{
	return vec3_distance(vec3_times(gain, scale), (struct vec3){ 1, 1, 1 });
}

TEST(gyro_bias)
{
	prepare(WIRE_KIND_HEAD);
	session.bench.sensor.gyro_bias_rads = (struct vec3){ 0.1, -0.2, 0.05 };
	CHECK_BELOW(
		vec3_distance(perform("gyro")->gyro_bias_rads, session.bench.sensor.gyro_bias_rads),
		0.04 * RAD_PER_DEG);
	prepare(WIRE_KIND_HEAD);
	expect_refusal("gyro", keeps_moving, "moved");
}

TEST(gyro_scale)
{
	prepare(WIRE_KIND_HEAD);
	session.bench.sensor.gyro_gain = (struct vec3){ 1.04, 0.97, 1.02 };
	CHECK_BELOW(gain_error(session.bench.sensor.gyro_gain, perform("gyro-scale")->gyro_scale),
	            0.001);
	prepare(WIRE_KIND_HEAD);
	expect_refusal("gyro-scale", stops_short, "not a full turn");
	prepare(WIRE_KIND_HEAD);
	expect_refusal("gyro-scale", leaves_it_flat, "front up");
}

TEST(accelerometer)
{
	const struct sim_sensor *sensor = &session.bench.sensor;

	prepare(WIRE_KIND_WHEEL);
	session.bench.sensor.accel_gain = (struct vec3){ 1.03, 0.98, 1.01 };
	session.bench.sensor.accel_offset_ms2 = (struct vec3){ 0.5, -0.4, 0.8 };
	/* No side is laid exactly level. */
	session.body_from_sensor = turned_deg(vec3_unit((struct vec3){ 1, 2, 3 }), 8);

	const struct calibration *result = perform("accelerometer");

	CHECK_BELOW(gain_error(sensor->accel_gain, result->accel_scale), 0.001);
	CHECK_BELOW(vec3_distance(sensor->accel_offset_ms2, result->accel_offset_ms2), 0.01);
	prepare(WIRE_KIND_HEAD);
	expect_refusal("accelerometer", leaves_it_flat, "underside up");
	prepare(WIRE_KIND_HEAD);
	session.bench.sensor.accel_gain.y = 0.7;
	expect_refusal("accelerometer", NULL, "too far from gravity");
}

TEST(magnetometer)
{
	const struct sim_sensor *sensor = &session.bench.sensor;

	prepare(WIRE_KIND_HEAD);
	session.bench.sensor.mag_offset_ut = (struct vec3){ 120, -60, 30 };
	session.bench.sensor.mag_gain = (struct vec3){ 1.25, 0.8, 1 };

	const struct calibration *result = perform("magnetometer");
	const struct vec3 *rows = result->mag_matrix;

	CHECK_BELOW(vec3_distance(sensor->mag_offset_ut, result->mag_offset_ut), 0.3);
	CHECK_BELOW(gain_error(sensor->mag_gain, (struct vec3){ rows[0].x, rows[1].y, rows[2].z }),
	            0.005);
	prepare(WIRE_KIND_HEAD);
	expect_refusal("magnetometer", only_spins, "every axis");
}

TEST(mounting)
{
	prepare(WIRE_KIND_HEAD);
	session.body_from_sensor = turned_deg(vec3_unit((struct vec3){ 1, -2, 3 }), 9);
	CHECK_BELOW(quat_angle_rad(perform("mounting")->body_from_sensor, session.body_from_sensor),
	            0.3 * RAD_PER_DEG);
	prepare(WIRE_KIND_HEAD);
	expect_refusal("mounting", leaves_it_flat, "raised by 0");
	prepare(WIRE_KIND_HEAD);
	expect_refusal("mounting", tips_sideways, "askew");
}

TEST(wheel_size)
{
	prepare(WIRE_KIND_WHEEL);
	session.wheel_shrink = 0.96;
	CHECK_NEAR(perform("wheel-size")->wheel_mm_per_tick, 0.96 * 1.9635, 0.004);
	prepare(WIRE_KIND_WHEEL);
	expect_refusal("wheel-size", stops_short, "check the length");
}

TEST(temperature)
{
	struct thermal_curve curve;

	prepare(WIRE_KIND_WHEEL);
	session.input.duration_s = 300;
	thermal_fit(&perform("temperature")->thermal, &curve);
	/* The simulated chip's bias grows by 0.02 deg/s for each degree. */
	CHECK_NEAR((thermal_bias(&curve, 28).x - thermal_bias(&curve, 24).x) / RAD_PER_DEG, 0.08,
	           0.01);
	prepare(WIRE_KIND_WHEEL);
	session.input.duration_s = 20;
	expect_refusal("temperature", NULL, "changed by");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(gyro_bias),     cmocka_unit_test(gyro_scale),
		cmocka_unit_test(accelerometer), cmocka_unit_test(magnetometer),
		cmocka_unit_test(mounting),      cmocka_unit_test(wheel_size),
		cmocka_unit_test(temperature),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
