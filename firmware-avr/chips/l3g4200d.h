/* The gyro: L3G4200D, L3GD20 or L3GD20H. */
#pragma once

#include "firmware-common/chip.h"

/* It keeps the hello's rate, range and scale true. */
void gyro_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello);
bool gyro_tend(void);

/* False for a range that the chip does not have. */
bool gyro_set_range(uint16_t range_dps);

/* Sets the rates and the temperature. False if there is no new sample. */
bool gyro_read(struct wire_sample *sample);
