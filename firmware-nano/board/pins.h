/* The wheel's wiring; docs/hardware.md has it as a table. */
#pragma once

#include <avr/io.h>

/* Port B: Timer1's capture input, D8. */
#define IMU_READY PB0

/* Port C: A4 and A5. */
#define I2C_SDA PC4
#define I2C_SCL PC5
#define I2C_DDR DDRC
#define I2C_PIN PINC

/* Port D, each to ground: D2 is INT0, D3 is INT1, and D4. */
#define ENCODER_A PD2
#define ENCODER_B PD3
#define BUTTON PD4
