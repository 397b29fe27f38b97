#include "chips/mpu6050.h"

enum {
	SMPLRT_DIV = 0x19,
	CONFIG,
	GYRO_CONFIG,
	ACCEL_CONFIG,
	ACCEL_CONFIG_2,
	INT_ENABLE = 0x38,
	ACCEL_XOUT_H = 0x3b,
	PWR_MGMT_1 = 0x6b,
	WHO_AM_I = 0x75
};
enum {
	MPU6050 = 0x68,
	MPU6500_FIRST = 0x70,
	MPU6500_LAST = 0x74,
	ICM20689 = 0x98
};

static struct chip_step steps[] = {
	/* Reset. */
	{ PWR_MGMT_1, 0x80, 100 },
	/* Awake, on the gyro's clock. */
	{ PWR_MGMT_1, 0x01 },
	/* 42 Hz wide, which makes the base rate 1 kHz. */
	{ CONFIG, 0x03 },
	/* 200 Hz. */
	{ SMPLRT_DIV, 4 },
	/* 500 deg/s. */
	{ GYRO_CONFIG, 0x08 },
	/* 2 g. */
	{ ACCEL_CONFIG, 0x00 },
	/* Data ready; the wait is for the gyro to settle. */
	{ INT_ENABLE, 0x01, 60 },
	/* Only for the relatives, which filter their accelerometer apart. */
	{ ACCEL_CONFIG_2, 0x03 },
};

static struct chip chip;

static uint8_t recognise(uint8_t identity)
{
	const uint8_t all = sizeof(steps) / sizeof(steps[0]);

	if (identity == MPU6050)
		return all - 1;
	return (identity >= MPU6500_FIRST && identity <= MPU6500_LAST) || identity == ICM20689 ? all
	                                                                                       : 0;
}

void imu_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello)
{
	chip = (struct chip){ bus, { 0x68, 0x69 }, WHO_AM_I, recognise, steps, health };
	hello->rate_hz = 200;
	hello->gyro_range_dps = 500;
	/* 65.5 counts to the deg/s. */
	hello->gyro_udps_per_count = 15267;
	hello->accel_range_g = 2;
	hello->accel_counts_per_g = 16384;
	chip_start(&chip);
}

bool imu_tend(void)
{
	return chip_tend(&chip);
}

bool imu_read(struct wire_sample *sample)
{
	const bool original = chip.health->identity == MPU6050;
	uint8_t bytes[14];

	if (!chip_read(&chip, ACCEL_XOUT_H, bytes, sizeof(bytes)))
		return false;
	for (uint8_t axis = 0; axis < 3; axis++) {
		sample->accel[axis] = high_first(bytes + 2 * axis);
		sample->gyro[axis] = high_first(bytes + 8 + 2 * axis);
	}
	/* 100 / 340 and 100 / 333.87, in 65536ths. */
	sample->temp_centi_c =
		(int16_t)((high_first(bytes + 6) * (original ? 19275L : 19629L) >> 16) +
	                  (original ? 3653 : 2100));
	sample->flags |= WIRE_SAMPLE_ACCEL_VALID;
	chip_alive(&chip);
	return true;
}
