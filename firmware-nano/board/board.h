/* The Arduino Nano and what hangs directly on its pins. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Set by the IMU's data-ready pulse. */
extern volatile bool board_imu_signalled;

/* Leaves interrupts and the watchdog on. Returns whether the watchdog ended the last run. */
bool board_init(void);

/* Whether the IMU has made a sample since the last call, and when. */
bool board_imu_ready(uint32_t *time_us);

bool board_button_contact(void);

/* Starts sending what is in the outbox, and returns at once. */
void board_send(void);
