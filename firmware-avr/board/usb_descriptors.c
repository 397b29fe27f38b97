#include "board/usb_descriptors.h"

#include <avr/pgmspace.h>

#include "build.h"
#include "proto/wire/bytes.h"

#define WORD(value) ((value)&0xff), ((value) >> 8)

enum {
	DEVICE = 1,
	CONFIGURATION,
	STRING,
	INTERFACE,
	ENDPOINT
};
enum {
	LANGUAGES,
	MAKER,
	PRODUCT,
	SERIAL
};
enum {
	VENDOR_CLASS = 0xff,
	BUS_POWERED = 0x80,
	BULK = 2,
	CURRENT_MA = 100,
	ENGLISH = 0x0409
};

/* clang-format off */
static const uint8_t device[] PROGMEM = {
	18, DEVICE, WORD(0x0200), 0, 0, 0, USB_CONTROL_SIZE,
	WORD(SENSORD_USB_VENDOR), WORD(SENSORD_USB_PRODUCT),
	SENSORD_VERSION_MINOR << 4 | SENSORD_VERSION_PATCH, SENSORD_VERSION_MAJOR,
	MAKER, PRODUCT, SERIAL, 1,
};

static const uint8_t configuration[] PROGMEM = {
	9, CONFIGURATION, WORD(25), 1, 1, 0, BUS_POWERED, CURRENT_MA / 2,
	9, INTERFACE, 0, 0, 1, VENDOR_CLASS, 0, 0, 0,
	7, ENDPOINT, WIRE_USB_ENDPOINT, BULK, WORD(WIRE_USB_PACKET_SIZE), 0,
};
/* clang-format on */

static const char maker[] PROGMEM = "sensord";
static const char product[] PROGMEM = "Head sensor";

static uint8_t describe_string(uint8_t index, const uint8_t *serial, uint8_t *out)
{
	uint8_t *at = out + 2;

	if (index == LANGUAGES) {
		put_u16(&at, ENGLISH);
	} else if (index == MAKER || index == PRODUCT) {
		for (const char *text = index == MAKER ? maker : product; pgm_read_byte(text);
		     text++)
			put_u16(&at, pgm_read_byte(text));
	} else if (index == SERIAL) {
		for (uint8_t i = 0; i < 2 * WIRE_SERIAL_SIZE; i++) {
			const uint8_t digit = i % 2 ? serial[i / 2] & 15 : serial[i / 2] >> 4;

			put_u16(&at, digit < 10 ? '0' + digit : 'A' + digit - 10);
		}
	} else {
		return 0;
	}
	out[0] = (uint8_t)(at - out);
	out[1] = STRING;
	return out[0];
}

uint8_t usb_describe(uint16_t value, const uint8_t serial[WIRE_SERIAL_SIZE],
                     uint8_t out[USB_DESCRIPTOR_MAX])
{
	if (value == DEVICE << 8) {
		memcpy_P(out, device, sizeof(device));
		return sizeof(device);
	}
	if (value == CONFIGURATION << 8) {
		memcpy_P(out, configuration, sizeof(configuration));
		return sizeof(configuration);
	}
	return value >> 8 == STRING ? describe_string((uint8_t)value, serial, out) : 0;
}
