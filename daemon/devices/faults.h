#pragma once

#include "daemon/devices/device.h"

enum {
	DEVICE_FAULTS_MAX = WIRE_CHIP_COUNT + 1
};

/* Puts a device's health into plain words. Returns how many faults there are. */
size_t device_faults(const struct device *device, struct arena *arena,
                     char *faults[DEVICE_FAULTS_MAX]);
