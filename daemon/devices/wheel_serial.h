/*
 * The wheel, through libserialport. Its USB bridge is generic, so the driver listens on each
 * likely port until a wheel says hello. It never writes, and lets go of a port that stays mute.
 * A head sensor's frames can come this way too, but then it takes no commands.
 */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/devices/device.h"
#include "daemon/devices/serial_port.h"

struct wheel_serial;

/* NULL only without memory: all else shows in the device's state, and is tried again. */
struct wheel_serial *wheel_serial_new(sd_event *loop, struct device *device,
                                      const struct serial_choice *choice);
void wheel_serial_free(struct wheel_serial **wheel);

/* Looks for ports. Call it about once a second. */
void wheel_serial_check(struct wheel_serial *wheel);
