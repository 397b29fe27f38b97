/* Known motion, chip models, firmware, umockdev, the real libraries, the daemon, a subscriber. */
#include "daemon/core/messages/values.h"
#include "daemon/devices/sim/pose.h"
#include "proto/wire/messages.h"
#include "tests/firmware/models/head_board.h"
#include "tests/firmware/models/wheel_board.h"
#include "tests/support/serial_jack.h"
#include "tests/support/usb_jack.h"

#define FIRST_TURN_S 3.5
#define TURN_S 1.5

static struct usb_jack *usb;
static struct serial_jack serial;

static const struct vec3 turns_deg[] = {
	{ 0, 0, 15 }, { 0, -10, 0 }, { 40, 0, 0 }, { 0, 0, -80 }, { 0, 60, 0 }
};

static struct seen {
	struct wire_decoder decoder;
	uint64_t sent, raw_count;
	struct quat orientation;
	Pb__Spot spot;
	Pb__Trajectory point;
	struct vec3 turned_rad;
	struct sample raw;
} seen;

/* Each about an axis of the body, in the first second of its time. */
static struct quat turning(double t_s)
{
	struct quat attitude = QUAT_IDENTITY;

	for (int i = 0; i < 5; i++)
		attitude = quat_mul(attitude,
		                    quat_from_turn(vec3_scale(
					    turns_deg[i],
					    RAD_PER_DEG * ease(t_s - FIRST_TURN_S - i * TURN_S))));
	return attitude;
}

static void count_samples(const uint8_t *bytes, size_t size)
{
	struct wire_frame frame;

	while (wire_decode(&seen.decoder, &bytes, &size, &frame))
		seen.sent += frame.type == WIRE_HEAD_SAMPLE || frame.type == WIRE_WHEEL_SAMPLE;
}

static void to_usb(const uint8_t *bytes, size_t size)
{
	count_samples(bytes, size);
	usb_send(usb, bytes, size);
}

static void to_serial(const uint8_t *bytes, size_t size)
{
	static uint8_t pending[2 * WIRE_FRAME_MAX];
	static size_t count;
	const uint64_t before = seen.sent;

	count_samples(bytes, size);
	pending[count++] = bytes[0];
	if (count == sizeof(pending) || seen.sent != before) {
		serial_send(&serial, pending, count);
		count = 0;
	}
}

static void note(const Pb__Event *event)
{
	const double last_s = seen.raw.t_s;

	CHECK(event && !event->quality->gap && !event->quality->simulated);
	if (event->payload_case == PB__EVENT__PAYLOAD_ORIENTATION)
		seen.orientation = (struct quat){ event->orientation->w, event->orientation->x,
			                          event->orientation->y, event->orientation->z };
	if (event->payload_case == PB__EVENT__PAYLOAD_SPOT)
		seen.spot = *event->spot;
	if (event->payload_case == PB__EVENT__PAYLOAD_TRAJECTORY)
		seen.point = *event->trajectory;
	/* The models' gyros have a known bias. */
	if (sample_value(event, &seen.raw) && seen.raw_count++ > 0)
		seen.turned_rad =
			vec3_add_scaled(seen.turned_rad,
		                        vec3_add_scaled(seen.raw.gyro_rads,
		                                        (struct vec3){ 1.5, -2, 1 }, -RAD_PER_DEG),
		                        seen.raw.t_s - last_s);
}

/* The simulator waits for the subscriber to have every sample, so a loss ends the test. */
static void run_until(struct rig *rig, double end_s)
{
	struct usb_ctrlrequest request;

	while (mcu_time_s() < end_s) {
		mcu_run(0.05);
		if (usb && usb_take_request(usb, &request))
			CHECK(head_board_request(request, NULL) == 0);
		while (seen.raw_count < seen.sent)
			note(rig_event(rig, 10000));
	}
}

static void start_head(struct rig *rig, const char *configuration)
{
	seen = (struct seen){ 0 };
	head_board_init(to_usb);
	world.attitude = turning;
	head_board_enumerate();
	usb = usb_plug(rig, head_board.descriptors, head_board.descriptors_size, true);
	rig_start(rig, configuration);
	rig_subscribe(rig, "");
}

static void unplug_head(void)
{
	usb_unplug(usb);
	usb = NULL;
}

TEST(the_heads_turns_arrive_with_every_axis_sign_and_scale)
{
	struct rig *rig = *state;

	start_head(rig, "[head]\nmagnetometer = never\n");
	for (int i = 1; i <= 5; i++) {
		run_until(rig, FIRST_TURN_S + i * TURN_S - 0.1);
		CHECK_BELOW(quat_angle_rad(seen.orientation, turning(mcu_time_s())) / RAD_PER_DEG,
		            0.5);
		/* To the left, and then up. */
		if (i <= 2) {
			CHECK_NEAR(seen.spot.x_mm, -3000 * tan(15 * RAD_PER_DEG), 10);
			CHECK_NEAR(seen.spot.y_mm,
			           i == 1 ? 0
			                  : 3000 * tan(10 * RAD_PER_DEG) / cos(15 * RAD_PER_DEG),
			           10);
		}
	}
	RIG_AWAIT(rig, rig->status->head->samples == seen.sent);
	CHECK(seen.sent > 2000 &&
	      rig->status->head->lost_in_device + rig->status->head->lost_in_transit == 0);
	unplug_head();
}

TEST(the_heads_magnetometer_finds_north)
{
	struct rig *rig = *state;
	const struct vec3 field_ut = WORLD_FIELD_UT;

	start_head(rig, "[head]\nmagnetometer = always\n");
	run_until(rig, FIRST_TURN_S + 5 * TURN_S);
	CHECK_BELOW(quat_angle_rad(seen.orientation,
	                           quat_mul(quat_about_z(atan2(field_ut.x, field_ut.y)),
	                                    turning(mcu_time_s()))) /
	                    RAD_PER_DEG,
	            0.5);
	unplug_head();
}

TEST(the_heads_button_laser_faults_and_bootloader_work_through_the_daemon)
{
	struct rig *rig = *state;
	struct problem problem;

	start_head(rig, "");
	head_board.mag.present = false;
	run_until(rig, FIRST_TURN_S + 1.1);
	CHECK_BELOW(seen.spot.x_mm, -700);
	head_board_press(HEAD_BUTTON_1, true);
	run_until(rig, FIRST_TURN_S + 1.3);
	CHECK(seen.raw.buttons == 1);
	CHECK_NEAR(seen.spot.x_mm, 0, 1);

	RIG_UNTIL(rig, head_board_laser()) {
		CHECK(sensord_laser(rig->client, true) == 0);
		run_until(rig, mcu_time_s() + 0.01);
	}
	CHECK(rig->status->head->n_faults == 1);
	CHECK_SAYS(rig->status->head->faults[0], "no magnetometer");
	CHECK(client_ask(rig->client, PB__REQUEST__COMMAND_ENTER_BOOTLOADER, &problem));
	RIG_UNTIL(rig, head_board.in_bootloader)
		run_until(rig, mcu_time_s() + 0.01);
	unplug_head();
}

/* Opening the port resets a Nano, whose bootloader then keeps it quiet for a while. */
static void start_wheel(struct rig *rig)
{
	seen = (struct seen){ 0 };
	wheel_board_init(to_serial);
	serial_plug(&serial, rig, 0, CH340);
	rig_start(rig, "");
	rig_subscribe(rig, "");
	RIG_AWAIT(rig, rig->status->uptime_s > 2);
}

TEST(the_wheels_turns_arrive_with_every_axis_sign_and_scale)
{
	struct rig *rig = *state;

	start_wheel(rig);
	world.attitude = turning;
	for (int i = 1; i <= 5; i++) {
		run_until(rig, FIRST_TURN_S + (i - 1) * TURN_S - 0.1);
		seen.turned_rad = VEC3_ZERO;
		run_until(rig, FIRST_TURN_S + i * TURN_S - 0.2);
		CHECK_BELOW(vec3_distance(vec3_scale(seen.turned_rad, 1 / RAD_PER_DEG),
		                          turns_deg[i - 1]),
		            0.5);
		CHECK_BELOW(vec3_angle_rad(quat_rotate(turning(mcu_time_s()), seen.raw.accel_ms2),
		                           VEC3_Z) /
		                    RAD_PER_DEG,
		            0.5);
	}
	serial_unplug(&serial);
}

/* Nose down on a back that leans 20 degrees forward. */
static struct quat on_a_back(double t_s)
{
	(void)t_s;
	return quat_from_turn(vec3_scale(VEC3_Y, 70 * RAD_PER_DEG));
}

static void press(struct rig *rig, double seconds)
{
	wheel_board_press(true);
	run_until(rig, mcu_time_s() + seconds);
	wheel_board_press(false);
	run_until(rig, mcu_time_s() + 0.1);
}

TEST(the_wheels_sweep_has_its_length_direction_and_landmark)
{
	struct rig *rig = *state;
	struct problem problem;
	const double length_mm = 280 * M_PI * 60 / 96;

	start_wheel(rig);
	world.attitude = on_a_back;
	run_until(rig, 3.2);
	press(rig, 0.1);
	wheel_board_roll(280, 70);
	run_until(rig, mcu_time_s() + 3);
	press(rig, 0.1);
	run_until(rig, mcu_time_s() + 1.2);
	CHECK(seen.point.sweeping);
	press(rig, 1.2);
	CHECK(!seen.point.sweeping);

	const struct vec3 end_mm = { seen.point.x_mm, seen.point.y_mm, seen.point.z_mm };

	CHECK_NEAR(vec3_norm(end_mm), length_mm, 1.96);
	CHECK_BELOW(vec3_angle_rad(end_mm, (struct vec3){ -sin(20 * RAD_PER_DEG), 0,
	                                                  -cos(20 * RAD_PER_DEG) }) /
	                    RAD_PER_DEG,
	            0.5);

	const Pb__State *now =
		client_ask(rig->client, PB__REQUEST__COMMAND_GET_STATE, &problem)->state;
	const Pb__Path *path = now->refined;

	CHECK_NEAR(hypot(path->x_mm[path->n_x_mm - 1], path->z_mm[path->n_z_mm - 1]), length_mm,
	           1.96);
	CHECK(path->n_landmarks_mm == 1 &&
	      now->status->wheel->lost_in_device + now->status->wheel->lost_in_transit == 0);
	CHECK_NEAR(path->landmarks_mm[0], 0.75 * length_mm, 12);
	serial_unplug(&serial);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(the_heads_turns_arrive_with_every_axis_sign_and_scale),
		RIG_TEST(the_heads_magnetometer_finds_north),
		RIG_TEST(the_heads_button_laser_faults_and_bootloader_work_through_the_daemon),
		RIG_TEST(the_wheels_turns_arrive_with_every_axis_sign_and_scale),
		RIG_TEST(the_wheels_sweep_has_its_length_direction_and_landmark),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
