/* Gyro and accelerometer: the MPU6050, or one of the relatives that are sold as it. */
#pragma once

#include "firmware-common/chip.h"

void imu_init(const struct bus *bus, struct wire_chip_health *health, struct wire_hello *hello);
bool imu_tend(void);

/* Sets all that the chip measures. */
bool imu_read(struct wire_sample *sample);
