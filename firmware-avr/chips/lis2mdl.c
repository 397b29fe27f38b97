#include "chips/lis2mdl.h"

enum {
	WHO_AM_I = 0x4f,
	CFG_REG_A = 0x60,
	CFG_REG_B,
	CFG_REG_C,
	STATUS_REG = 0x67,
	OUTX_L_REG
};
enum {
	LIS2MDL = 0x40,
	NEW_SAMPLE = 0x08,
	NT_PER_COUNT = 150
};

static struct chip_step steps[] = {
	/* Block update. */
	{ CFG_REG_C, 0x10 },
	/* Offset cancellation. */
	{ CFG_REG_B, 0x02 },
	/* Temperature compensation, 50 Hz, continuous. */
	{ CFG_REG_A, 0x88, 20 },
};

static struct chip chip;
static struct wire_hello *announced;
static uint8_t reading[6];
static bool fresh;

static uint8_t recognise(uint8_t identity)
{
	return identity == LIS2MDL ? sizeof(steps) / sizeof(steps[0]) : 0;
}

void mag_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello)
{
	chip = (struct chip){ bus, { 0x1e, 0x1e }, WHO_AM_I, recognise, steps, health };
	announced = hello;
	chip_start(&chip);
}

void mag_collect(void)
{
	const bool running = chip_tend(&chip);
	uint8_t status = 0;

	announced->mag_nt_per_count = chip.health->state == WIRE_CHIP_OK ? NT_PER_COUNT : 0;
	if (!running || !chip_read(&chip, STATUS_REG, &status, 1) || !(status & NEW_SAMPLE))
		return;
	fresh = chip_read(&chip, OUTX_L_REG, reading, sizeof(reading));
	if (fresh)
		chip_alive(&chip);
}

void mag_fill(struct wire_sample *sample)
{
	if (!fresh)
		return;
	for (uint8_t axis = 0; axis < 3; axis++)
		sample->mag[axis] = low_first(reading + 2 * axis);
	/* Its axes are left-handed. */
	sample->mag[0] = sample->mag[0] == INT16_MIN ? INT16_MAX : (int16_t)-sample->mag[0];
	sample->flags |= WIRE_SAMPLE_MAG_FRESH;
	fresh = false;
}
