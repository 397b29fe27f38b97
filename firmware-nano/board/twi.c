/* I2C through the TWI unit, polled. */
#include <util/twi.h>

#include "firmware-common/bus.h"
#include "firmware-common/i2c_lines.h"

#define SCL_HZ 400000UL

/* About half a millisecond; a byte takes 23 us. */
enum {
	POLLS_MAX = 1000,
	TIMED_OUT = 0xff
};

void i2c_init(void)
{
	TWCR = 0;
	TWSR = 0;
	TWBR = (F_CPU / SCL_HZ - 16) / 2;
}

/* Returns the status. */
static uint8_t perform(uint8_t control)
{
	TWCR = _BV(TWINT) | _BV(TWEN) | control;
	for (uint16_t polls = 0; polls < POLLS_MAX; polls++)
		if (TWCR & _BV(TWINT))
			return TW_STATUS;
	return TIMED_OUT;
}

static enum bus_result send(uint8_t byte, uint8_t acknowledged)
{
	TWDR = byte;

	const uint8_t status = perform(0);

	/* Each code for a missing acknowledge is 8 above its counterpart. */
	return status == acknowledged       ? BUS_OK
	       : status == acknowledged + 8 ? BUS_NO_ANSWER
	                                    : BUS_STUCK;
}

static enum bus_result begin(uint8_t address, uint8_t reg)
{
	if (perform(_BV(TWSTA)) != TW_START)
		return BUS_STUCK;

	const enum bus_result result = send((uint8_t)(address << 1 | TW_WRITE), TW_MT_SLA_ACK);

	return result == BUS_OK ? send(reg, TW_MT_DATA_ACK) : result;
}

static enum bus_result end(enum bus_result result)
{
	if (result != BUS_STUCK) {
		TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
		for (uint16_t polls = 0; polls < POLLS_MAX; polls++)
			if (!(TWCR & _BV(TWSTO)))
				return result;
	}
	/* Switching the unit off gives the pins back. */
	TWCR = 0;
	i2c_recover();
	return BUS_STUCK;
}

static enum bus_result twi_read(uint8_t address, uint8_t first_register, uint8_t *bytes,
                                uint8_t count)
{
	enum bus_result result = begin(address, first_register);

	if (result == BUS_OK)
		result = perform(_BV(TWSTA)) == TW_REP_START
		                 ? send((uint8_t)(address << 1 | TW_READ), TW_MR_SLA_ACK)
		                 : BUS_STUCK;
	for (; result == BUS_OK && count > 0; count--) {
		if (perform(count > 1 ? _BV(TWEA) : 0) !=
		    (count > 1 ? TW_MR_DATA_ACK : TW_MR_DATA_NACK))
			result = BUS_STUCK;
		*bytes++ = TWDR;
	}
	return end(result);
}

static enum bus_result twi_write(uint8_t address, uint8_t reg, uint8_t value)
{
	const enum bus_result result = begin(address, reg);

	return end(result == BUS_OK ? send(value, TW_MT_DATA_ACK) : result);
}

const struct bus i2c_bus = { twi_read, twi_write };
