#pragma once

#include <stdint.h>

struct usb_id {
	uint16_t vendor, product;
};
