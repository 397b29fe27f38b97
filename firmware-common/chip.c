#include "firmware-common/chip.h"

#include "firmware-common/clock.h"
#include "firmware-common/outbox.h"

enum {
	POWER_UP_MS = 100,
	RETRY_MS = 500,
	SILENCE_MS = 60
};

static void set_state(struct chip *chip, enum wire_chip_state state)
{
	if (chip->health->state != state)
		outbox_announce();
	chip->health->state = state;
}

void chip_start(struct chip *chip)
{
	chip->due_us = clock_after_ms(chip->health->state == WIRE_CHIP_NONE ? POWER_UP_MS : 0);
	chip->step_count = 0;
	set_state(chip, WIRE_CHIP_STARTING);
}

static void fail(struct chip *chip, enum wire_chip_state state)
{
	chip->step_count = 0;
	chip->due_us = clock_after_ms(RETRY_MS);
	set_state(chip, state);
}

static void find(struct chip *chip)
{
	enum bus_result result = BUS_NO_ANSWER;
	uint8_t identity = 0;

	for (uint8_t i = 0; i < 2 && result == BUS_NO_ANSWER; i++) {
		chip->address = chip->addresses[i];
		result = chip->bus->read(chip->address, chip->identity_register, &identity, 1);
	}
	chip->health->identity = identity;
	chip->step = 0;
	/* SPI has no acknowledge: where there is no chip, the line just stays high or low. */
	if (result == BUS_STUCK)
		fail(chip, WIRE_CHIP_BUS_STUCK);
	else if (result == BUS_NO_ANSWER || identity == 0x00 || identity == 0xff)
		fail(chip, WIRE_CHIP_MISSING);
	else if ((chip->step_count = chip->recognise(identity)) == 0)
		fail(chip, WIRE_CHIP_WRONG);
	else
		set_state(chip, WIRE_CHIP_STARTING);
}

static void take_step(struct chip *chip)
{
	const struct chip_step *step = &chip->steps[chip->step];
	const enum bus_result result = chip->bus->write(chip->address, step->reg, step->value);

	chip->due_us = clock_after_ms(step->wait_ms);
	/* A first step may be a reset, and a chip need not acknowledge that. */
	if (result == BUS_OK || (result == BUS_NO_ANSWER && chip->step == 0))
		chip->step++;
	else
		fail(chip, result == BUS_STUCK ? WIRE_CHIP_BUS_STUCK : WIRE_CHIP_MISSING);
}

bool chip_tend(struct chip *chip)
{
	struct wire_chip_health *health = chip->health;

	if (!clock_passed(chip->due_us))
		return health->state == WIRE_CHIP_OK;
	if (health->state == WIRE_CHIP_OK) {
		health->restarts += health->restarts < UINT8_MAX;
		chip_start(chip);
	} else if (chip->step_count == 0) {
		find(chip);
	} else if (chip->step < chip->step_count) {
		take_step(chip);
	} else {
		set_state(chip, WIRE_CHIP_OK);
		chip_alive(chip);
	}
	return false;
}

bool chip_read(const struct chip *chip, uint8_t first_register, uint8_t *bytes, uint8_t count)
{
	return chip->bus->read(chip->address, first_register, bytes, count) == BUS_OK;
}

void chip_alive(struct chip *chip)
{
	chip->due_us = clock_after_ms(SILENCE_MS);
}
