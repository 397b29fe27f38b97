#include <limits.h>

#include "tests/firmware/models/head_board.h"
#include "tests/firmware/models/host.h"

#define COUNTERS (host.device.counters)

static void prepare(void)
{
	head_board_init(host_receive);
	host_init(WIRE_KIND_HEAD);
}

static void start(void)
{
	head_board_enumerate();
	host_run(0.6);
}

static void expect_healthy(void)
{
	host_run(1);
	CHECK_NEAR(host.samples, 200, 1);
	CHECK(host.with_accel == host.samples && host.quality == 0);
	CHECK_NEAR(host.with_mag, 50, 1);
	CHECK_NEAR(host.last.accel_ms2.z, GRAVITY_MS2, 0.03);
}

static struct quat spinning(double t_s)
{
	return quat_about_z(200 * RAD_PER_DEG * t_s);
}

TEST(streams_through_the_clocks_wrap_within_its_memory_and_time)
{
	prepare();
	start();
	CHECK(host.last.t_s < 0x1p32 * 1e-6);
	host_run(4);
	CHECK(host.last.t_s > 0x1p32 * 1e-6);
	CHECK_NEAR(host.longest_step_s, 0.005, 0.0001);
	expect_healthy();
	CHECK(COUNTERS.lost_in_device + COUNTERS.lost_in_transit + COUNTERS.skipped_bytes +
	              COUNTERS.restarts ==
	      0);
	CHECK_BELOW(vec3_distance(host.mag_ut, WORLD_FIELD_UT), 0.2);
	assert_string_equal(host_faults(), "");

	print_message("static RAM %u bytes, stack %u bytes, CPU load %.0f %%\n", mcu.static_ram,
	              mcu_stack_bytes(), 100 * mcu_load_share());
	CHECK_BELOW(mcu.static_ram + mcu_stack_bytes(), 1024 - 128);
	CHECK_BELOW(mcu_load_share(), 0.7);
}

TEST(its_serial_number_is_the_chips_in_hello_and_descriptor)
{
	uint8_t text[255];

	prepare();
	start();
	assert_string_equal(host.device.serial, "594E313330370D1A0BF2");
	CHECK(head_board_request(
		      (struct usb_ctrlrequest){ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR,
	                                        USB_DT_STRING << 8 | head_board.descriptors[16], 0,
	                                        255 },
		      text) == 42);
	for (int i = 0; i < 20; i++)
		CHECK(text[2 + 2 * i] == (uint8_t)host.device.serial[i]);
	CHECK(head_board_request((struct usb_ctrlrequest){ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR,
	                                                   USB_DT_DEVICE_QUALIFIER << 8, 0, 10 },
	                         text) == STALLED);
	CHECK(!head_board_command(99, 0));
	expect_healthy();
}

TEST(an_l3gd20_and_slow_chips_are_timed_by_the_mcu)
{
	prepare();
	head_board.gyro.identity = 0xd4;
	head_board.gyro.speed = 0.97;
	head_board.accel.speed = 1.02;
	head_board.accel.address = 0x1d;
	start();
	host_run(1);
	assert_int_equal(host.device.hello.rate_hz, 190);
	CHECK_NEAR(host.longest_step_s, 1 / (190 * 0.97), 0.0001);
	CHECK(host.with_accel == host.samples);
}

TEST(the_range_is_selectable)
{
	static const uint16_t ranges_dps[] = { 250, 2000, 500 };

	prepare();
	world.attitude = spinning;
	start();
	for (int i = 0; i < 3; i++) {
		CHECK(head_board_command(WIRE_COMMAND_GYRO_RANGE, ranges_dps[i]));
		host_run(0.5);
		CHECK(host.samples > 0 && host.device.hello.gyro_range_dps == ranges_dps[i]);
		CHECK_NEAR(host.last.gyro_rads.z / RAD_PER_DEG, 201, 0.3);
	}
	CHECK(!head_board_command(WIRE_COMMAND_GYRO_RANGE, 1000));
}

static struct quat nodding(double t_s)
{
	return quat_from_turn(vec3_scale(VEC3_Y, 2 * t_s));
}

TEST(the_accelerometer_is_averaged_and_its_delay_is_told)
{
	prepare();
	world.attitude = nodding;
	start();

	/* The firmware's clock starts two seconds before its wrap, a moment after the reset. */
	const double held_s = host.last.t_s - (0x1p32 * 1e-6 - 2) - host.last.accel_age_s + 0.0006;

	CHECK_BETWEEN(host.last.accel_age_s, 0.01, 0.018);
	CHECK_BELOW(vec3_angle_rad(quat_rotate(nodding(held_s), host.last.accel_ms2), VEC3_Z) / 2,
	            0.0015);
	world.extra_ms2.z = 25;
	host_run(0.002);
	world.extra_ms2.z = 0;
	host_run(0.05);
	CHECK(host.quality == QUALITY_SATURATED);
}

TEST(temperature_rises_with_the_chips)
{
	prepare();
	start();

	const double before_c = host.last.temp_c;

	world.temp_c += 12;
	host_run(0.1);
	CHECK_NEAR(host.last.temp_c - before_c, 12, 0.01);
}

TEST(the_laser_is_off_unless_the_host_keeps_asking)
{
	prepare();
	for (int i = 0; i < 1000; i++) {
		CHECK(!head_board_laser());
		mcu_run(1e-5);
	}
	start();
	CHECK(!head_board_laser());
	for (int i = 0; i < 10; i++) {
		CHECK(head_board_command(WIRE_COMMAND_LASER, 1));
		host_run(0.4);
		CHECK(head_board_laser() && host.device.laser_on);
	}
	host_run(0.25);
	CHECK(!head_board_laser() && !host.device.laser_on);
	CHECK(head_board_command(WIRE_COMMAND_LASER, 1) &&
	      head_board_command(WIRE_COMMAND_LASER, 0) && !head_board_laser());
}

TEST(the_laser_goes_off_at_a_suspend_a_bus_reset_and_a_reset)
{
	prepare();
	start();
	CHECK(head_board_command(WIRE_COMMAND_LASER, 1));
	head_board_suspend(true);
	host_run(0.005);
	CHECK(!head_board_laser() && !head_board_command(WIRE_COMMAND_LASER, 1) &&
	      !head_board_laser());
	head_board_suspend(false);
	host_run(0.1);
	CHECK(!head_board_laser() && host.samples > 15);

	CHECK(head_board_command(WIRE_COMMAND_LASER, 1));
	head_board_enumerate();
	CHECK(!head_board_laser() && head_board_command(WIRE_COMMAND_LASER, 1));
	mcu_reset();
	start();
	CHECK(!head_board_laser());
}

TEST(the_watchdog_ends_a_hang_and_puts_the_laser_out)
{
	prepare();
	start();
	CHECK(head_board_command(WIRE_COMMAND_LASER, 1));
	mcu_hang();
	host_run(0.3);
	CHECK(mcu.resets == 1 && !head_board_laser() && !head_board.in_bootloader);
	start();
	expect_healthy();
	CHECK_SAYS(host_faults(), "watchdog");
}

TEST(buttons_are_debounced)
{
	prepare();
	start();
	for (int button = HEAD_BUTTON_1; button <= HEAD_BUTTON_2; button++) {
		host_run(0);
		for (int bounce = 0; bounce <= 20; bounce++) {
			head_board_press(button, bounce % 2 == 0);
			mcu_run(0.003);
		}
		mcu_run(0.05);
		CHECK(host.button_changes == 1 && host.last.buttons == 1U << button);
		head_board_press(button, false);
		host_run(0.05);
		CHECK(host.last.buttons == 0);
	}
}

TEST(the_bootloader_is_entered_by_request_and_by_the_hidden_button)
{
	prepare();
	start();
	CHECK(!head_board_command(WIRE_COMMAND_BOOTLOADER, 1));
	head_board_press(HEAD_BUTTON_HIDDEN, true);
	host_run(1.5);
	CHECK(head_board.attached);
	host_run(1);
	CHECK(head_board.in_bootloader && !head_board.attached);

	prepare();
	start();
	CHECK(head_board_command(WIRE_COMMAND_LASER, 1) &&
	      head_board_command(WIRE_COMMAND_BOOTLOADER, WIRE_BOOTLOADER_KEY));
	host_run(1);
	CHECK(head_board.in_bootloader && !head_board_laser() && mcu.resets == 1);
}

TEST(overflow_is_counted_and_leaves_whole_frames)
{
	prepare();
	start();
	head_board.host_reading = false;
	mcu_run(0.5);
	head_board.host_reading = true;
	mcu_run(0.1);
	CHECK_BETWEEN((double)COUNTERS.lost_in_device, 90, 96);
	CHECK(COUNTERS.lost_in_transit + COUNTERS.skipped_bytes == 0 &&
	      host.quality == QUALITY_GAP);
	CHECK_NEAR(host.longest_step_s, 0.005 * (double)(COUNTERS.lost_in_device + 1), 0.0001);
}

TEST(a_host_that_comes_late_is_greeted_at_once_and_counts_no_loss)
{
	prepare();
	head_board_enumerate();
	head_board.host_reading = false;
	mcu_run(2.5);
	host_init(WIRE_KIND_HEAD);
	head_board.host_reading = true;
	host_run(0.1);
	CHECK(host.samples > 15 && COUNTERS.lost_in_device == 0);
	expect_healthy();
}

TEST(it_works_without_the_magnetometer_and_says_so)
{
	prepare();
	head_board.mag.present = false;
	start();
	host_run(1);
	CHECK(host.samples >= 199 && host.with_accel == host.samples && host.with_mag == 0 &&
	      host.device.hello.mag_nt_per_count == 0);
	CHECK_SAYS(host_faults(), "no magnetometer");
}

TEST(a_missing_or_wrong_chip_is_named_and_taken_up_when_mended)
{
	prepare();
	head_board.gyro.present = false;
	head_board.accel.identity = 0x2a;
	start();
	CHECK(host.samples == 0);
	CHECK_SAYS(host_faults(), "gyro (L3G4200D) does not answer");
	CHECK_SAYS(host_faults(),
	           "accelerometer (MMA8451Q) is some other chip: it gives the identity 0x2A");
	head_board.gyro.present = true;
	head_board.accel.identity = 0x1a;
	host_run(1);
	expect_healthy();
	assert_string_equal(host_faults(), "");
}

TEST(a_chip_that_was_reset_is_set_up_again)
{
	struct chip_model *const chips[] = { &head_board.gyro, &head_board.accel, &head_board.mag };

	prepare();
	start();
	for (int i = 0; i < 3; i++) {
		chip_model_reset(chips[i]);
		host_run(0.5);
		CHECK(i == 0 || host.samples >= 99);
		expect_healthy();
		assert_int_equal(host.device.health.chips[i].restarts, 1);
	}
	CHECK_SAYS(host_faults(), "had to be set up again 1 time");
}

TEST(a_stuck_bus_is_recovered_or_reported_and_the_gyro_carries_on)
{
	prepare();
	start();
	head_board_hold_sda(7);
	expect_healthy();
	assert_int_equal(host.device.health.bus_recoveries, 1);

	head_board_hold_sda(INT_MAX);
	host_run(1);
	CHECK(host.samples >= 199 && isnan(host.last.accel_ms2.x) && mcu.resets == 0);
	CHECK_SAYS(host_faults(), "bus to the accelerometer (MMA8451Q) is stuck");
	head_board_hold_sda(0);
	host_run(0.7);
	expect_healthy();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(streams_through_the_clocks_wrap_within_its_memory_and_time),
		cmocka_unit_test(its_serial_number_is_the_chips_in_hello_and_descriptor),
		cmocka_unit_test(an_l3gd20_and_slow_chips_are_timed_by_the_mcu),
		cmocka_unit_test(the_range_is_selectable),
		cmocka_unit_test(the_accelerometer_is_averaged_and_its_delay_is_told),
		cmocka_unit_test(temperature_rises_with_the_chips),
		cmocka_unit_test(the_laser_is_off_unless_the_host_keeps_asking),
		cmocka_unit_test(the_laser_goes_off_at_a_suspend_a_bus_reset_and_a_reset),
		cmocka_unit_test(the_watchdog_ends_a_hang_and_puts_the_laser_out),
		cmocka_unit_test(buttons_are_debounced),
		cmocka_unit_test(the_bootloader_is_entered_by_request_and_by_the_hidden_button),
		cmocka_unit_test(overflow_is_counted_and_leaves_whole_frames),
		cmocka_unit_test(a_host_that_comes_late_is_greeted_at_once_and_counts_no_loss),
		cmocka_unit_test(it_works_without_the_magnetometer_and_says_so),
		cmocka_unit_test(a_missing_or_wrong_chip_is_named_and_taken_up_when_mended),
		cmocka_unit_test(a_chip_that_was_reset_is_set_up_again),
		cmocka_unit_test(a_stuck_bus_is_recovered_or_reported_and_the_gyro_carries_on),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
