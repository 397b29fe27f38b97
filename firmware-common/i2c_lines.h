/* The two I2C lines as open drains: a pin pulls low as an output, and lets go as an input. */
#pragma once

#include <stdbool.h>

#include "board/pins.h"

#define I2C_PULL(line) (I2C_DDR |= _BV(line))
#define I2C_RELEASE(line) (I2C_DDR &= (uint8_t)~_BV(line))
#define I2C_IS_HIGH(line) ((I2C_PIN & _BV(line)) != 0)

static inline bool i2c_idle(void)
{
	return I2C_IS_HIGH(I2C_SDA) && I2C_IS_HIGH(I2C_SCL);
}

/* Clocks out a chip that was cut off in mid-byte and holds SDA. Returns whether the bus is free. */
bool i2c_recover(void);

/* How often that has worked. */
extern uint8_t i2c_recoveries;
