#include "daemon/devices/faults.h"

static const char *chip_name(const struct device *device, enum wire_chip chip)
{
	if (device->kind == WIRE_KIND_WHEEL)
		return "motion sensor (MPU6050)";
	return chip == WIRE_CHIP_GYRO    ? "gyro (L3G4200D)"
	       : chip == WIRE_CHIP_ACCEL ? "accelerometer (MMA8451Q)"
	                                 : "magnetometer (LIS2MDL)";
}

static char *chip_fault(const struct device *device, enum wire_chip chip, struct arena *arena)
{
	const struct wire_chip_health *health = &device->health.chips[chip];
	const char *name = chip_name(device, chip);

	switch (health->state) {
	case WIRE_CHIP_MISSING:
		if (chip == WIRE_CHIP_MAG)
			return arena_printf(
				arena,
				"there is no %s; all but the heading to north works without it",
				name);
		return arena_printf(arena, "the %s does not answer; check its wiring", name);
	case WIRE_CHIP_WRONG:
		return arena_printf(arena,
		                    "the %s is some other chip: it gives the identity 0x%02X", name,
		                    health->identity);
	case WIRE_CHIP_BUS_STUCK:
		return arena_printf(arena, "the bus to the %s is stuck; look for a short circuit",
		                    name);
	default:
		if (health->restarts == 0)
			return NULL;
		return arena_printf(arena,
		                    "the %s had to be set up again %u time%s; check its supply",
		                    name, health->restarts, health->restarts == 1 ? "" : "s");
	}
}

size_t device_faults(const struct device *device, struct arena *arena,
                     char *faults[DEVICE_FAULTS_MAX])
{
	size_t count = 0;

	for (enum wire_chip chip = 0; chip < WIRE_CHIP_COUNT; chip++) {
		faults[count] = chip_fault(device, chip, arena);
		count += faults[count] != NULL;
	}
	if (device->health.flags & WIRE_HEALTH_WATCHDOG_RESET)
		faults[count++] =
			arena_text(arena, "the firmware hung, and its watchdog restarted it");
	return count;
}
