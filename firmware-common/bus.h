/* A chip's registers, whichever bus leads to them. No call waits without a bound. */
#pragma once

#include <stdint.h>

enum bus_result {
	BUS_OK,
	BUS_NO_ANSWER,
	BUS_STUCK
};

struct bus {
	enum bus_result (*read)(uint8_t address, uint8_t first_register, uint8_t *bytes,
	                        uint8_t count);
	enum bus_result (*write)(uint8_t address, uint8_t reg, uint8_t value);
};

/* Each board has its own. */
extern const struct bus i2c_bus;
void i2c_init(void);

static inline int16_t high_first(const uint8_t *bytes)
{
	return (int16_t)((uint16_t)bytes[0] << 8 | bytes[1]);
}

static inline int16_t low_first(const uint8_t *bytes)
{
	return (int16_t)((uint16_t)bytes[1] << 8 | bytes[0]);
}
