/* The ATmega32U2 and what hangs directly on its pins. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "firmware-common/bus.h"
#include "proto/wire/messages.h"

enum {
	CONTACT_BUTTON_1 = 1,
	CONTACT_BUTTON_2 = 2,
	CONTACT_HIDDEN = 4
};

extern const struct bus spi_bus;

/* Set by the gyro's data-ready edge. */
extern volatile bool board_gyro_signalled;

/* Leaves interrupts and the watchdog on. Returns whether the watchdog ended the last run. */
bool board_init(void);

void board_read_serial(uint8_t serial[WIRE_SERIAL_SIZE]);

/* Those that are closed. */
uint8_t board_contacts(void);

/* Whether the gyro has a sample waiting, and since when. */
bool board_gyro_ready(uint32_t *time_us);

_Noreturn void board_enter_bootloader(void);

void spi_init(void);
