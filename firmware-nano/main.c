/* The Curvatio wheel. Each sample of the IMU goes out raw, with the count and the button. */
#include "board/board.h"
#include "board/encoder.h"
#include "board/serial_number.h"
#include "chips/mpu6050.h"
#include "firmware-common/button.h"
#include "firmware-common/clock.h"
#include "firmware-common/i2c_lines.h"
#include "firmware-common/outbox.h"
#include "firmware-common/watchdog.h"

static struct wire_hello hello;
static struct wire_health health;

static void take_sample(void)
{
	static struct button button;
	uint32_t time_us = 0;
	const bool ready = board_imu_ready(&time_us);
	struct wire_sample sample = { .ticks = encoder_ticks(),
		                      .flags = encoder_too_fast() ? WIRE_SAMPLE_TOO_FAST : 0 };

	if (!imu_tend() || !ready || !imu_read(&sample) ||
	    !serial_number_ensure(hello.serial, &sample))
		return;
	sample.buttons = button_update(&button, board_button_contact());
	outbox_sample(WIRE_KIND_WHEEL, &sample, time_us);
}

int main(void)
{
	health.flags = board_init() ? WIRE_HEALTH_WATCHDOG_RESET : 0;
	outbox_init(&hello, WIRE_KIND_WHEEL);
	serial_number_load(hello.serial);
	imu_init(&i2c_bus, &health.chips[WIRE_CHIP_GYRO], &hello);

	for (;;) {
		watchdog_feed();
		health.bus_recoveries = i2c_recoveries;
		health.illegal_steps = encoder_illegal_steps();
		outbox_report(&hello, &health);
		take_sample();
		board_send();
		clock_sleep_unless(&board_imu_signalled);
	}
}
