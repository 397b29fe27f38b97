#include "chips/l3g4200d.h"

enum {
	WHO_AM_I = 0x0f,
	CTRL_REG1 = 0x20,
	CTRL_REG2,
	CTRL_REG3,
	CTRL_REG4,
	CTRL_REG5,
	OUT_TEMP = 0x26
};
enum {
	L3G4200D = 0xd3,
	L3GD20 = 0xd4,
	L3GD20H = 0xd7
};
enum {
	BLOCK_UPDATE = 0x80,
	NEW_SAMPLE = 0x08,
	RANGE_STEP = 2,
	UDPS_PER_COUNT_AND_DPS = 35
};

static struct chip_step steps[] = {
	{ CTRL_REG2, 0x00 },
	/* Data ready on INT2. */
	{ CTRL_REG3, 0x08 },
	[RANGE_STEP] = { CTRL_REG4 },
	/* The second low-pass, without which the bandwidth has no effect. */
	{ CTRL_REG5, 0x02 },
	/* 200 Hz, 50 Hz wide. The data sheet gives no settling time. */
	{ CTRL_REG1, 0x6f, 300 },
};

static struct wire_hello *announced;
static struct chip chip;

static uint8_t recognise(uint8_t identity)
{
	announced->rate_hz = identity == L3GD20 ? 190 : 200;
	return identity == L3G4200D || identity == L3GD20 || identity == L3GD20H
	               ? sizeof(steps) / sizeof(steps[0])
	               : 0;
}

void gyro_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello)
{
	chip = (struct chip){ bus, { 0 }, WHO_AM_I, recognise, steps, health };
	announced = hello;
	hello->rate_hz = 200;
	gyro_set_range(500);
}

bool gyro_tend(void)
{
	return chip_tend(&chip);
}

bool gyro_set_range(uint16_t range_dps)
{
	if (range_dps != 250 && range_dps != 500 && range_dps != 2000)
		return false;
	if (range_dps == announced->gyro_range_dps)
		return true;
	steps[RANGE_STEP].value = BLOCK_UPDATE | (range_dps == 250   ? 0x00
	                                          : range_dps == 500 ? 0x10
	                                                             : 0x20);
	announced->gyro_range_dps = range_dps;
	announced->gyro_udps_per_count = (uint32_t)range_dps * UDPS_PER_COUNT_AND_DPS;
	chip_start(&chip);
	return true;
}

bool gyro_read(struct wire_sample *sample)
{
	uint8_t bytes[8] = { 0 };

	/* All ones is a chip that has gone, not an overrun. */
	if (!chip_read(&chip, OUT_TEMP, bytes, sizeof(bytes)) || !(bytes[1] & NEW_SAMPLE) ||
	    (bytes[0] & bytes[1] & bytes[2] & bytes[3] & bytes[4] & bytes[5] & bytes[6] &
	     bytes[7]) == 0xff)
		return false;
	/* It counts down as it warms, from no stated zero. */
	sample->temp_centi_c = (int16_t)(100 * (45 - (int8_t)bytes[0]));
	for (uint8_t axis = 0; axis < 3; axis++)
		sample->gyro[axis] = low_first(bytes + 2 + 2 * axis);
	chip_alive(&chip);
	return true;
}
