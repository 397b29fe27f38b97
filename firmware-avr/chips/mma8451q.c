#include "chips/mma8451q.h"

#include "firmware-common/clock.h"

enum {
	F_STATUS = 0x00,
	OUT_X_MSB = 0x01,
	F_SETUP = 0x09,
	WHO_AM_I = 0x0d,
	XYZ_DATA_CFG = 0x0e,
	CTRL_REG1 = 0x2a,
	CTRL_REG2 = 0x2b
};
enum {
	MMA8451Q = 0x1a,
	FIFO_COUNT = 0x3f,
	FULL_SCALE = 8191
};
enum {
	AVERAGED = 16,
	PERIOD_US = 1250,
	AGE_MAX_US = 30000
};
/* More would keep the gyro waiting. */
enum {
	BURST_MAX = 6
};

static struct chip_step steps[] = {
	/* Reset; it boots within 0.5 ms. */
	{ CTRL_REG2, 0x40, 2 },
	/* 2 g. */
	{ XYZ_DATA_CFG, 0x00 },
	/* High resolution. */
	{ CTRL_REG2, 0x02 },
	/* Circular FIFO. */
	{ F_SETUP, 0x40 },
	/* 800 Hz, low noise, active: last, as the others can be set only in standby. */
	{ CTRL_REG1, 0x05, 4 },
};

static struct chip chip;
static int16_t recent[AVERAGED][3];
static int32_t sums[3];
static uint8_t oldest, filled, clipped_for;
/* Of the middle of the samples in the mean. */
static uint32_t middle_us;

static uint8_t recognise(uint8_t identity)
{
	return identity == MMA8451Q ? sizeof(steps) / sizeof(steps[0]) : 0;
}

void accel_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello)
{
	chip = (struct chip){ bus, { 0x1c, 0x1d }, WHO_AM_I, recognise, steps, health };
	hello->accel_range_g = 2;
	/* The sum of 16 samples of 4096 to the g, over four. */
	hello->accel_counts_per_g = 16384;
	chip_start(&chip);
}

static void add(const uint8_t bytes[6])
{
	clipped_for -= clipped_for > 0;
	for (uint8_t axis = 0; axis < 3; axis++) {
		const int16_t value = (int16_t)(high_first(bytes + 2 * axis) >> 2);

		sums[axis] += value - recent[oldest][axis];
		recent[oldest][axis] = value;
		if (value >= FULL_SCALE || value <= -FULL_SCALE)
			clipped_for = AVERAGED;
	}
	oldest = (oldest + 1) % AVERAGED;
	filled += filled < AVERAGED;
}

void accel_collect(void)
{
	uint8_t waiting = 0, bytes[6 * BURST_MAX];

	if (!chip_tend(&chip)) {
		filled = 0;
		return;
	}
	if (!chip_read(&chip, F_STATUS, &waiting, 1) || (waiting &= FIFO_COUNT) == 0)
		return;

	const uint8_t count = waiting < BURST_MAX ? waiting : BURST_MAX;
	/* The newest is half a period old on average, and the middle is 7.5 before that. */
	const uint32_t time_us =
		clock_us() - (uint16_t)(AVERAGED / 2 + waiting - count) * (uint32_t)PERIOD_US;

	if (!chip_read(&chip, OUT_X_MSB, bytes, (uint8_t)(6 * count)))
		return;
	for (uint8_t i = 0; i < count; i++)
		add(bytes + 6 * i);
	middle_us = time_us;
	chip_alive(&chip);
}

void accel_fill(struct wire_sample *sample, uint32_t time_us)
{
	const uint32_t age_us = time_us - middle_us;

	if (filled < AVERAGED || age_us > AGE_MAX_US)
		return;
	for (uint8_t axis = 0; axis < 3; axis++)
		sample->accel[axis] = (int16_t)(sums[axis] >> 2);
	sample->accel_age_us = (uint16_t)age_us;
	sample->flags |= WIRE_SAMPLE_ACCEL_VALID | (clipped_for ? WIRE_SAMPLE_ACCEL_CLIPPED : 0);
}
