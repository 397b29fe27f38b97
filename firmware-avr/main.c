/* The head sensor. The gyro sets the pace: each of its samples goes out, then the others are read.
 */
#include "board/board.h"
#include "board/laser.h"
#include "board/usb.h"
#include "chips/l3g4200d.h"
#include "chips/lis2mdl.h"
#include "chips/mma8451q.h"
#include "firmware-common/button.h"
#include "firmware-common/clock.h"
#include "firmware-common/i2c_lines.h"
#include "firmware-common/outbox.h"
#include "firmware-common/watchdog.h"

/* The first is the pace without a gyro. The last lets the request's answer get out. */
enum {
	ROUND_MS = 6,
	HIDDEN_HOLD_MS = 2000,
	BOOTLOADER_DELAY_MS = 20
};

static struct wire_hello hello;
static struct wire_health health;
static uint8_t buttons_down;
static bool bootloader_asked;
static uint32_t bootloader_us;

bool usb_command(uint8_t command, uint16_t value)
{
	switch (command) {
	case WIRE_COMMAND_LASER:
		if (value == 1)
			laser_hold();
		else
			laser_off();
		return value <= 1;
	case WIRE_COMMAND_GYRO_RANGE:
		outbox_announce();
		return gyro_set_range(value);
	case WIRE_COMMAND_BOOTLOADER:
		if (value != WIRE_BOOTLOADER_KEY)
			return false;
		bootloader_asked = true;
		bootloader_us = clock_after_ms(BOOTLOADER_DELAY_MS);
		return true;
	default:
		return false;
	}
}

static void read_buttons(void)
{
	static struct button first, second;
	const uint8_t contacts = board_contacts();

	buttons_down = (uint8_t)(button_update(&first, contacts & CONTACT_BUTTON_1) |
	                         button_update(&second, contacts & CONTACT_BUTTON_2) << 1);
	if (!bootloader_asked && !(contacts & CONTACT_HIDDEN))
		bootloader_us = clock_after_ms(HIDDEN_HOLD_MS);
	if (clock_passed(bootloader_us))
		board_enter_bootloader();
}

static bool take_sample(void)
{
	struct wire_sample sample = { .buttons = buttons_down };
	uint32_t time_us = 0;

	/* The line is read in any case, since that also takes its wake-up. */
	const bool ready = board_gyro_ready(&time_us);

	if (!gyro_tend() || !ready || !gyro_read(&sample))
		return false;
	accel_fill(&sample, time_us);
	mag_fill(&sample);
	sample.flags |= laser_is_on() ? WIRE_SAMPLE_LASER_ON : 0;
	if (usb_is_open())
		outbox_sample(WIRE_KIND_HEAD, &sample, time_us);
	return true;
}

int main(void)
{
	health.flags = board_init() ? WIRE_HEALTH_WATCHDOG_RESET : 0;
	outbox_init(&hello, WIRE_KIND_HEAD);
	board_read_serial(hello.serial);
	gyro_init(&spi_bus, &health.chips[WIRE_CHIP_GYRO], &hello);
	accel_init(&i2c_bus, &health.chips[WIRE_CHIP_ACCEL], &hello);
	mag_init(&i2c_bus, &health.chips[WIRE_CHIP_MAG], &hello);
	usb_init(hello.serial);
	bootloader_us = clock_after_ms(HIDDEN_HOLD_MS);

	for (uint32_t round_us = clock_us();;) {
		watchdog_feed();
		health.bus_recoveries = i2c_recoveries;
		if (usb_is_open())
			outbox_report(&hello, &health);

		const bool sampled = take_sample();

		usb_tend();
		if (sampled || clock_passed(round_us)) {
			round_us = clock_after_ms(ROUND_MS);
			accel_collect();
			mag_collect();
			read_buttons();
		}
		clock_sleep_unless(&board_gyro_signalled);
	}
}
