/* The head sensor's wiring; docs/hardware.md has it as a table. */
#pragma once

#include <avr/io.h>

/* Port B. The first is also the SPI unit's SS, which must be an output. */
#define GYRO_CS PB0
#define SPI_SCK PB1
#define SPI_MOSI PB2
#define SPI_MISO PB3
#define I2C_SDA PB4
#define I2C_SCL PB5
#define I2C_DDR DDRB
#define I2C_PIN PINB

/* Port C, each to ground. */
#define BUTTON_1 PC4
#define BUTTON_2 PC5

/* Port D. The first is INT0, and the last is HWB. */
#define GYRO_READY PD0
#define LASER PD4
#define HIDDEN_BUTTON PD7
