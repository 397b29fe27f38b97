/* A vendor-class USB device with one bulk IN endpoint, polled from the main loop. */
#pragma once

#include "proto/wire/messages.h"

/* `serial` must stay valid. */
void usb_init(const uint8_t serial[WIRE_SERIAL_SIZE]);

/* Answers the host, and moves frames from the outbox. Call it at least every few milliseconds. */
void usb_tend(void);

/* Configured by a host, and not suspended. */
bool usb_is_open(void);

/* The firmware's. False refuses the command. */
bool usb_command(uint8_t command, uint16_t value);
