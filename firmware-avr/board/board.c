#include "board/board.h"

#include <avr/boot.h>
#include <avr/interrupt.h>
#include <avr/power.h>
#include <util/atomic.h>

#include "board/laser.h"
#include "board/pins.h"
#include "firmware-common/clock.h"
#include "firmware-common/watchdog.h"

enum {
	BOOTLOADER_WORD_ADDRESS = 0x7000 / 2,
	SERIAL_IN_SIGNATURE_ROW = 0x0e
};

/* Outlives a watchdog reset. */
static volatile uint16_t bootloader_key __attribute__((section(".noinit")));

volatile bool board_gyro_signalled;
static volatile uint16_t gyro_count;

ISR(INT0_vect)
{
	gyro_count = TCNT1;
	board_gyro_signalled = true;
}

bool board_init(void)
{
	const bool by_watchdog = MCUSR & _BV(WDRF);
	const bool to_bootloader = by_watchdog && bootloader_key == WIRE_BOOTLOADER_KEY;

	MCUSR = 0;
	watchdog_set(0);
	bootloader_key = 0;
	if (to_bootloader)
		__asm__ volatile("ijmp" : : "z"(BOOTLOADER_WORD_ADDRESS));

	laser_init();
	clock_prescale_set(clock_div_1);
	PORTC = _BV(BUTTON_1) | _BV(BUTTON_2);
	PORTD = _BV(HIDDEN_BUTTON);
	EICRA = _BV(ISC01) | _BV(ISC00);
	EIMSK = _BV(INT0);
	spi_init();
	i2c_init();
	clock_init();
	/* The DFU bootloader runs only on request, so a watchdog reset is safe. */
	watchdog_set(_BV(WDE) | WATCHDOG_250_MS);
	sei();
	return by_watchdog;
}

void board_read_serial(uint8_t serial[WIRE_SERIAL_SIZE])
{
	for (uint8_t i = 0; i < WIRE_SERIAL_SIZE; i++)
		ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
			serial[i] = boot_signature_byte_get(SERIAL_IN_SIGNATURE_ROW + i);
		}
}

uint8_t board_contacts(void)
{
	return (PINC & _BV(BUTTON_1) ? 0 : CONTACT_BUTTON_1) |
	       (PINC & _BV(BUTTON_2) ? 0 : CONTACT_BUTTON_2) |
	       (PIND & _BV(HIDDEN_BUTTON) ? 0 : CONTACT_HIDDEN);
}

bool board_gyro_ready(uint32_t *time_us)
{
	bool signalled = false, high = false;
	uint16_t count = 0;

	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		signalled = board_gyro_signalled;
		board_gyro_signalled = false;
		/* The line stays high until the sample is read, so a missed edge would be the last.
		 */
		high = PIND & _BV(GYRO_READY);
		count = signalled ? gyro_count : TCNT1;
	}
	if (high)
		*time_us = clock_us_at(count);
	return high;
}

void board_enter_bootloader(void)
{
	laser_off();
	cli();
	UDCON = _BV(DETACH);
	bootloader_key = WIRE_BOOTLOADER_KEY;
	/* The watchdog's wait also lets the host see that the device has gone. */
	for (;;)
		continue;
}
