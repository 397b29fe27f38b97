/* The magnetometer, which a board may leave out. */
#pragma once

#include "firmware-common/chip.h"

/* It keeps the hello's scale at 0 while there is no chip. */
void mag_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello);

/* Call it every 5 ms or so. */
void mag_collect(void);

/* Adds a reading to a sample, if there is a new one. */
void mag_fill(struct wire_sample *sample);
