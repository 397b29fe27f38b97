/* The accelerometer, at 800 Hz, as the running mean of its last 16 samples. */
#pragma once

#include "firmware-common/chip.h"

void accel_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello);

/* Empties the chip's FIFO. Call it every 5 ms or so. */
void accel_collect(void);

/* Adds the mean and its age to a sample that was taken at this time. */
void accel_fill(struct wire_sample *sample, uint32_t time_us);
