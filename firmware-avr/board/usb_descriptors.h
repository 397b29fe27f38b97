#pragma once

#include "proto/wire/messages.h"

enum {
	USB_CONTROL_SIZE = 32,
	USB_DESCRIPTOR_MAX = 48
};

/* `value` is GET_DESCRIPTOR's. Returns the size, or 0 if there is no such descriptor. */
uint8_t usb_describe(uint16_t value, const uint8_t serial[WIRE_SERIAL_SIZE],
                     uint8_t out[USB_DESCRIPTOR_MAX]);
