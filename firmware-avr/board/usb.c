#include "board/usb.h"

#include <avr/io.h>

#include "board/laser.h"
#include "board/usb_descriptors.h"
#include "firmware-common/clock.h"
#include "firmware-common/outbox.h"
#include "proto/wire/bytes.h"

enum {
	BULK = WIRE_USB_ENDPOINT & 0x0f,
	HOST_WAIT_MS = 20,
	PLL_WAIT_MS = 10
};
enum {
	GET_STATUS = 0,
	CLEAR_FEATURE = 1,
	SET_FEATURE = 3,
	SET_ADDRESS = 5,
	GET_DESCRIPTOR = 6,
	GET_CONFIGURATION = 8,
	SET_CONFIGURATION = 9,
	GET_INTERFACE = 10,
	SET_INTERFACE = 11
};
enum {
	TYPE_MASK = 0x60,
	VENDOR_OUT = 0x40,
	RECIPIENT_MASK = 0x1f,
	TO_ENDPOINT = 2
};

struct request {
	uint8_t type, code;
	uint16_t value, index, length;
};

static const uint8_t *serial_number;
static uint8_t configuration;
static bool suspended;

static void clear(uint8_t flag)
{
	UEINTX &= (uint8_t)~_BV(flag);
}

static void open_endpoint(uint8_t number, uint8_t type, uint8_t size)
{
	UENUM = number;
	UECONX = _BV(EPEN);
	UECFG0X = type;
	UECFG1X = size | _BV(ALLOC);
}

static void reset_bulk(void)
{
	UENUM = BULK;
	UERST = _BV(BULK);
	UERST = 0;
	UECONX = _BV(EPEN) | _BV(STALLRQC) | _BV(RSTDT);
	UENUM = 0;
}

void usb_init(const uint8_t serial[WIRE_SERIAL_SIZE])
{
	const uint32_t deadline_us = clock_after_ms(PLL_WAIT_MS);

	serial_number = serial;
	REGCR = 0;
	USBCON = 0;
	USBCON = _BV(USBE);
	PLLCSR = _BV(PLLE);
	while (!(PLLCSR & _BV(PLOCK)) && !clock_passed(deadline_us))
		continue;
	open_endpoint(0, 0, _BV(EPSIZE1));
	UDCON = 0;
}

/* False if the host has moved on, or gone. */
static bool await_in(void)
{
	const uint32_t deadline_us = clock_after_ms(HOST_WAIT_MS);

	while (!(UEINTX & (_BV(TXINI) | _BV(RXOUTI) | _BV(RXSTPI))) && !clock_passed(deadline_us))
		continue;
	return (UEINTX & (_BV(TXINI) | _BV(RXOUTI) | _BV(RXSTPI))) == _BV(TXINI);
}

/* The host's status packet comes later, and usb_tend drops it. */
static void reply(const struct request *request, const uint8_t *bytes, uint8_t size)
{
	uint8_t left = request->length < size ? (uint8_t)request->length : size, count;

	do {
		if (!await_in())
			return;
		count = left < USB_CONTROL_SIZE ? left : USB_CONTROL_SIZE;
		left -= count;
		for (uint8_t i = 0; i < count; i++)
			UEDATX = *bytes++;
		clear(TXINI);
	} while (left > 0 || (count == USB_CONTROL_SIZE && size < request->length));
}

static bool halt(const struct request *request)
{
	if ((request->type & RECIPIENT_MASK) != TO_ENDPOINT || request->index != WIRE_USB_ENDPOINT)
		return false;
	if (request->code == CLEAR_FEATURE) {
		reset_bulk();
	} else {
		UENUM = BULK;
		UECONX = _BV(EPEN) | _BV(STALLRQ);
		UENUM = 0;
	}
	return true;
}

static bool configure(uint16_t value)
{
	if (value > 1)
		return false;
	configuration = (uint8_t)value;
	laser_off();
	/* Two banks of 64 bytes. With endpoint 0 that takes 160 of the 176 bytes that there are. */
	open_endpoint(BULK, _BV(EPTYPE1) | _BV(EPDIR), _BV(EPSIZE1) | _BV(EPSIZE0) | _BV(EPBK0));

	const bool fits = UESTA0X & _BV(CFGOK);

	reset_bulk();
	outbox_announce();
	return fits;
}

/* Returns the size of the answer, or -1 to refuse. */
static int8_t answer(const struct request *request, uint8_t out[USB_DESCRIPTOR_MAX])
{
	out[0] = out[1] = 0;
	if (request->type == VENDOR_OUT && request->length == 0)
		return usb_is_open() && usb_command(request->code, request->value) ? 0 : -1;
	if (request->type & TYPE_MASK)
		return -1;

	switch (request->code) {
	case GET_STATUS:
		UENUM = BULK;
		out[0] = request->index == WIRE_USB_ENDPOINT && (UECONX & _BV(STALLRQ));
		UENUM = 0;
		return 2;
	case CLEAR_FEATURE:
	case SET_FEATURE:
		return halt(request) ? 0 : -1;
	case SET_ADDRESS:
		UDADDR = request->value & 0x7f;
		return 0;
	case GET_DESCRIPTOR: {
		const int8_t size = (int8_t)usb_describe(request->value, serial_number, out);

		return (int8_t)(size > 0 ? size : -1);
	}
	case GET_CONFIGURATION:
		out[0] = configuration;
		return 1;
	case SET_CONFIGURATION:
		return configure(request->value) ? 0 : -1;
	case GET_INTERFACE:
		return 1;
	case SET_INTERFACE:
		reset_bulk();
		return request->value == 0 ? 0 : -1;
	default:
		return -1;
	}
}

static void serve_request(void)
{
	uint8_t bytes[USB_DESCRIPTOR_MAX];
	const uint8_t *at = bytes;
	struct request request;

	for (uint8_t i = 0; i < 8; i++)
		bytes[i] = UEDATX;
	request.type = get_u8(&at);
	request.code = get_u8(&at);
	request.value = get_u16(&at);
	request.index = get_u16(&at);
	request.length = get_u16(&at);
	clear(RXOUTI);
	clear(RXSTPI);

	const int8_t size = answer(&request, bytes);

	if (size < 0) {
		UECONX = _BV(EPEN) | _BV(STALLRQ);
		return;
	}
	reply(&request, bytes, (uint8_t)size);
	/* The new address counts only after the answer has gone out under the old one. */
	if (request.type == 0 && request.code == SET_ADDRESS && await_in())
		UDADDR |= _BV(ADDEN);
}

static void follow_bus(void)
{
	if (UDINT & _BV(EORSTI)) {
		UDINT &= (uint8_t) ~(_BV(EORSTI) | _BV(SUSPI));
		configuration = 0;
		suspended = false;
		open_endpoint(0, 0, _BV(EPSIZE1));
	}
	/* Any traffic sets WAKEUPI, so what is there at a suspend is old. */
	if (UDINT & _BV(SUSPI)) {
		UDINT &= (uint8_t) ~(_BV(SUSPI) | _BV(WAKEUPI));
		suspended = true;
	} else if (UDINT & _BV(WAKEUPI)) {
		suspended = false;
	}
}

static void send_frames(void)
{
	UENUM = BULK;
	if (outbox_empty() || !(UEINTX & _BV(TXINI)))
		return;
	for (uint8_t i = 0; i < WIRE_USB_PACKET_SIZE && !outbox_empty(); i++)
		UEDATX = outbox_take();
	clear(TXINI);
	clear(FIFOCON);
}

bool usb_is_open(void)
{
	return configuration && !suspended;
}

void usb_tend(void)
{
	follow_bus();
	UENUM = 0;
	if (UEINTX & _BV(RXSTPI))
		serve_request();
	else if (UEINTX & _BV(RXOUTI))
		clear(RXOUTI);
	if (usb_is_open())
		send_frames();
	else
		laser_off();
}
