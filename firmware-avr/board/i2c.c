/* I2C in software, since this MCU has none. Neither chip stretches the clock, so nothing waits. */
#include <util/delay_basic.h>

#include "firmware-common/bus.h"
#include "firmware-common/i2c_lines.h"

/* With the instructions around it, this keeps SCL low for the 1.3 us that fast mode asks. */
static inline __attribute__((always_inline)) void settle(void)
{
	_delay_loop_1(2);
}

/* Writing a one lets go of the line, and so reads what the chip sends. */
static inline __attribute__((always_inline)) bool clock_bit(bool bit)
{
	if (bit)
		I2C_RELEASE(I2C_SDA);
	else
		I2C_PULL(I2C_SDA);
	settle();
	I2C_RELEASE(I2C_SCL);
	settle();
	bit = I2C_IS_HIGH(I2C_SDA);
	I2C_PULL(I2C_SCL);
	return bit;
}

/* Returns the acknowledge bit, which is low for yes. */
static bool exchange(uint8_t *byte, bool acknowledge_bit)
{
	uint8_t bits = *byte;

	for (uint8_t i = 8; i > 0; i--) {
		const bool bit = clock_bit(bits & 0x80);

		bits = (uint8_t)(bits << 1 | bit);
	}
	*byte = bits;
	return clock_bit(acknowledge_bit);
}

static bool send(uint8_t byte)
{
	return !exchange(&byte, true);
}

static bool start(uint8_t address_byte)
{
	I2C_RELEASE(I2C_SDA);
	settle();
	I2C_RELEASE(I2C_SCL);
	settle();
	I2C_PULL(I2C_SDA);
	settle();
	I2C_PULL(I2C_SCL);
	return send(address_byte);
}

static enum bus_result stop(bool answered)
{
	I2C_PULL(I2C_SDA);
	settle();
	I2C_RELEASE(I2C_SCL);
	settle();
	I2C_RELEASE(I2C_SDA);
	settle();
	/* A line that is held low reads as acknowledges and zeros. */
	return !i2c_idle() ? BUS_STUCK : answered ? BUS_OK : BUS_NO_ANSWER;
}

static enum bus_result i2c_read(uint8_t address, uint8_t first_register, uint8_t *bytes,
                                uint8_t count)
{
	if (!i2c_idle() && !i2c_recover())
		return BUS_STUCK;

	const bool answered = start((uint8_t)(address << 1)) && send(first_register) &&
	                      start((uint8_t)(address << 1 | 1));

	for (; answered && count > 0; count--) {
		*bytes = 0xff;
		exchange(bytes++, count == 1);
	}
	return stop(answered);
}

static enum bus_result i2c_write(uint8_t address, uint8_t reg, uint8_t value)
{
	if (!i2c_idle() && !i2c_recover())
		return BUS_STUCK;
	return stop(start((uint8_t)(address << 1)) && send(reg) && send(value));
}

void i2c_init(void)
{
	I2C_RELEASE(I2C_SDA);
	I2C_RELEASE(I2C_SCL);
}

const struct bus i2c_bus = { i2c_read, i2c_write };
