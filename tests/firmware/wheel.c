#include <limits.h>

#include "tests/firmware/models/host.h"
#include "tests/firmware/models/wheel_board.h"

#define COUNTERS (host.device.counters)

static void prepare(void)
{
	wheel_board_init(host_receive);
	host_init(WIRE_KIND_WHEEL);
}

static void start(void)
{
	prepare();
	host_run(0.8);
}

static void expect_healthy(void)
{
	host_run(0.5);
	CHECK_NEAR(host.samples, 100, 1);
	CHECK(host.quality == 0 && COUNTERS.lost_in_device + COUNTERS.lost_in_transit == 0);
	CHECK_NEAR(host.last.accel_ms2.z, GRAVITY_MS2, 0.1);
	CHECK_NEAR(host.last.gyro_rads.y / RAD_PER_DEG, -2, 0.25);
	CHECK_NEAR(host.last.temp_c, 30, 0.02);
}

TEST(streams_through_the_clocks_wrap_within_its_memory_and_time)
{
	start();
	CHECK(host.last.t_s < 0x1p32 * 1e-6);
	wheel_board_roll(1000, 80);
	host_run(4);
	CHECK(host.last.t_s > 0x1p32 * 1e-6);
	CHECK_NEAR(host.longest_step_s, 0.005, 0.0001);
	expect_healthy();
	assert_string_equal(host_faults(), "");

	print_message("static RAM %u bytes, stack %u bytes, CPU load %.0f %%\n", mcu.static_ram,
	              mcu_stack_bytes(), 100 * mcu_load_share());
	CHECK_BELOW(mcu.static_ram + mcu_stack_bytes(), 2048 - 512);
	CHECK_BELOW(mcu_load_share(), 0.4);
}

TEST(the_look_alikes_work_at_either_address)
{
	static const uint8_t identities[] = { 0x70, 0x71, 0x72, 0x73, 0x74, 0x98 };

	for (size_t i = 0; i < sizeof(identities); i++) {
		prepare();
		wheel_board.imu.identity = identities[i];
		wheel_board.imu.address += i % 2;
		host_run(0.8);
		expect_healthy();
	}
}

TEST(no_count_is_lost_at_90000_edges_a_second)
{
	start();
	wheel_board_roll(135000, 90000);
	host_run(1.6);
	CHECK(host.last.ticks == 135000 && host.samples >= 319);
	wheel_board_roll(-20001, 90000);
	host_run(2.1);
	CHECK(host.last.ticks == -20001 && host.device.health.illegal_steps == 0);
	expect_healthy();
}

TEST(bounce_cancels_itself_and_illegal_steps_are_counted)
{
	start();
	for (long tick = 1; tick <= 12; tick++) {
		for (int bounce = 0; bounce <= 30; bounce++) {
			wheel_board_jump(tick - bounce % 2);
			mcu_run(1e-6 * (1 + bounce * bounce % 70));
		}
		mcu_run(0.02);
	}
	host_run(1);
	CHECK(host.last.ticks == 12 && host.device.health.illegal_steps == 0);
	wheel_board_jump(14);
	host_run(1);
	CHECK(host.last.ticks == 12 && host.device.health.illegal_steps == 1);
}

TEST(rolling_too_fast_warns_and_discards_nothing)
{
	start();
	wheel_board_roll(100, 180 / 1.9635);
	host_run(1.4);
	CHECK(host.quality == 0 && host.last.ticks == 100);
	wheel_board_roll(0, 200 / 1.9635);
	host_run(1.4);
	CHECK(host.quality == QUALITY_TOO_FAST && host.last.ticks == 0 && host.samples >= 279);
	expect_healthy();
}

TEST(the_button_is_debounced)
{
	start();
	for (int bounce = 0; bounce <= 20; bounce++) {
		wheel_board_press(bounce % 2 == 0);
		mcu_run(0.003);
	}
	mcu_run(0.05);
	CHECK(host.button_changes == 1 && host.last.buttons == 1);
}

TEST(its_serial_number_is_made_once_and_kept)
{
	start();

	const struct device first = host.device;

	CHECK(strspn(first.serial, "0") < 10);
	mcu_reset();
	host_run(0.4);
	CHECK(host.samples > 0 && COUNTERS.restarts == 1);
	assert_string_equal(host.device.serial, first.serial);
	start();
	assert_string_not_equal(host.device.serial, first.serial);
}

TEST(a_missing_wrong_or_reset_chip_is_named_and_taken_up_again)
{
	prepare();
	wheel_board.imu.present = false;
	host_run(0.3);
	CHECK_SAYS(host_faults(), "motion sensor (MPU6050) does not answer");
	wheel_board.imu.present = true;
	wheel_board.imu.identity = 0x12;
	host_run(0.5);
	CHECK_SAYS(host_faults(), "identity 0x12");
	wheel_board.imu.identity = 0x68;
	host_run(1.2);
	expect_healthy();

	chip_model_reset(&wheel_board.imu);
	wheel_board_roll(20, 80);
	host_run(0.5);
	expect_healthy();
	CHECK(host.last.ticks == 20);
	CHECK_SAYS(host_faults(), "set up again");
}

TEST(a_stuck_bus_is_recovered_or_reported)
{
	start();
	wheel_board_hold_sda(8);
	host_run(1.1);
	CHECK(host.samples >= 218 && host.device.health.bus_recoveries == 1);
	wheel_board_hold_sda(INT_MAX);
	host_run(1);
	CHECK_SAYS(host_faults(), "is stuck");
	wheel_board_hold_sda(0);
	host_run(1);
	expect_healthy();
	CHECK(COUNTERS.restarts == 0);
}

TEST(a_hang_ends_without_the_reset_that_the_old_bootloader_cannot_take)
{
	start();
	mcu_hang();
	host_run(1);
	expect_healthy();
	CHECK(mcu.resets == 0 && COUNTERS.restarts == 1);
	CHECK_SAYS(host_faults(), "watchdog");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(streams_through_the_clocks_wrap_within_its_memory_and_time),
		cmocka_unit_test(the_look_alikes_work_at_either_address),
		cmocka_unit_test(no_count_is_lost_at_90000_edges_a_second),
		cmocka_unit_test(bounce_cancels_itself_and_illegal_steps_are_counted),
		cmocka_unit_test(rolling_too_fast_warns_and_discards_nothing),
		cmocka_unit_test(the_button_is_debounced),
		cmocka_unit_test(its_serial_number_is_made_once_and_kept),
		cmocka_unit_test(a_missing_wrong_or_reset_chip_is_named_and_taken_up_again),
		cmocka_unit_test(a_stuck_bus_is_recovered_or_reported),
		cmocka_unit_test(a_hang_ends_without_the_reset_that_the_old_bootloader_cannot_take),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
