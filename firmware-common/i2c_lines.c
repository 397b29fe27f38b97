#include "firmware-common/i2c_lines.h"

#include <util/delay_basic.h>

uint8_t i2c_recoveries;

static void wait_5_us(void)
{
	_delay_loop_1(F_CPU / 600000UL);
}

bool i2c_recover(void)
{
	I2C_RELEASE(I2C_SDA);
	for (uint8_t pulse = 0; pulse < 9 && !I2C_IS_HIGH(I2C_SDA); pulse++) {
		I2C_PULL(I2C_SCL);
		wait_5_us();
		I2C_RELEASE(I2C_SCL);
		wait_5_us();
	}
	/* A start and a stop, which end whatever any chip was in. */
	I2C_RELEASE(I2C_SCL);
	I2C_PULL(I2C_SDA);
	wait_5_us();
	I2C_RELEASE(I2C_SDA);
	wait_5_us();
	if (!i2c_idle())
		return false;
	i2c_recoveries++;
	return true;
}
