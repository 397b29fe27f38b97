/*
 * Finds a chip, sets it up, and does so again when its samples stop, which is how a reset shows.
 * It takes one short step for each call, so the other chips lose nothing meanwhile.
 */
#pragma once

#include <stdbool.h>

#include "firmware-common/bus.h"
#include "proto/wire/messages.h"

struct chip_step {
	uint8_t reg, value;
	/* Before the next step. */
	uint16_t wait_ms;
};

struct chip {
	const struct bus *bus;
	/* Tried in turn. */
	uint8_t addresses[2];
	uint8_t identity_register;
	/* Returns how many of the steps this kind of chip takes, or 0 if it is the wrong kind. */
	uint8_t (*recognise)(uint8_t identity);
	struct chip_step *steps;
	struct wire_chip_health *health;

	uint8_t address, step, step_count;
	/* Of the next step, or by when a running chip must have given a sample. */
	uint32_t due_us;
};

/* Also for changed settings. */
void chip_start(struct chip *chip);

/* Call it in every round. Returns whether the chip is running. */
bool chip_tend(struct chip *chip);

bool chip_read(const struct chip *chip, uint8_t first_register, uint8_t *bytes, uint8_t count);

/* The chip has given a sample. */
void chip_alive(struct chip *chip);
