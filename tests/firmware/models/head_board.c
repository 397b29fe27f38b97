#include "tests/firmware/models/head_board.h"

#include <avr_ioport.h>
#include <avr_usb.h>

#include "proto/wire/messages.h"
#include "tests/firmware/models/head_buses.h"

enum {
	PORTD = 0x2b,
	SPMCSR = 0x57,
	UDCON = 0xe0,
	UDINT = 0xe1
};
enum {
	SIGRD = 0x20,
	SUSPI = 0x01,
	WAKEUPI = 0x10,
	LASER = 0x10
};
enum {
	SERIAL_AT = 0x0e,
	BOOTLOADER_AT = 0x7000,
	BEATS_PER_POLL = 5
};

struct head_board head_board;

static uint8_t flash_under_serial[WIRE_SERIAL_SIZE];

static void beat(void)
{
	static unsigned beats;
	uint8_t packet[WIRE_USB_PACKET_SIZE];
	struct avr_io_usb transfer = { WIRE_USB_ENDPOINT, sizeof(packet), packet };

	chip_model_advance(&head_board.gyro, mcu_time_s());
	chip_model_advance(&head_board.accel, mcu_time_s());
	chip_model_advance(&head_board.mag, mcu_time_s());
	mcu_set_pin('D', 0, head_board.gyro.ready);
	head_board.in_bootloader |= mcu.avr->pc == BOOTLOADER_AT;
	head_board.attached = !(mcu.avr->data[UDCON] & 1);
	if (head_board.host_reading && head_board.attached && ++beats % BEATS_PER_POLL == 0 &&
	    avr_ioctl(mcu.avr, AVR_IOCTL_USB_READ, &transfer) == 0 && transfer.sz > 0)
		head_board.receive(packet, transfer.sz);
}

static void after_reset(void)
{
	head_board.host_reading = head_board.attached = false;
}

static avr_cycle_count_t hide_signature(avr_t *avr, avr_cycle_count_t when, void *unused)
{
	(void)when;
	(void)unused;
	memcpy(avr->flash + SERIAL_AT, flash_under_serial, WIRE_SERIAL_SIZE);
	return 0;
}

/* simavr has no signature row, so lay it over the flash for the next instruction. */
static void show_signature(avr_t *avr, avr_io_addr_t address, uint8_t value, void *unused)
{
	(void)address;
	(void)unused;
	CHECK(value == (SIGRD | 1));
	memcpy(avr->flash + SERIAL_AT, "\x59\x4e\x31\x33\x30\x37\x0d\x1a\x0b\xf2",
	       WIRE_SERIAL_SIZE);
	avr_cycle_timer_register(avr, 3, hide_signature, NULL);
}

void head_board_init(void (*receive)(const uint8_t *bytes, size_t size))
{
	head_board = (struct head_board){ .receive = receive };
	world_init();
	chip_model_init(&head_board.gyro, L3G4200D);
	chip_model_init(&head_board.accel, MMA8451Q);
	chip_model_init(&head_board.mag, LIS2MDL);
	mcu_load("at90usb162", "head", 8000000, beat, after_reset);
	memcpy(flash_under_serial, mcu.avr->flash + SERIAL_AT, WIRE_SERIAL_SIZE);
	mcu.avr->io[AVR_DATA_TO_IO(SPMCSR)].w.c = show_signature;
	/* The bootloader is a jump to itself. */
	memcpy(mcu.avr->flash + BOOTLOADER_AT, (uint8_t[]){ 0xff, 0xcf }, 2);
	head_buses_connect();
	for (int button = HEAD_BUTTON_1; button <= HEAD_BUTTON_HIDDEN; button++)
		head_board_press(button, false);
}

/* Returns the size, or STALLED. */
static int transact(uint32_t direction, uint8_t *bytes, uint32_t size)
{
	for (int tries = 0; tries < 500; tries++) {
		struct avr_io_usb transfer = { 0, size, bytes };
		const int result = avr_ioctl(mcu.avr, direction, &transfer);

		if (result != AVR_IOCTL_USB_NAK)
			return result == AVR_IOCTL_USB_OK ? (int)transfer.sz : STALLED;
		mcu_run(0.0001);
	}
	FAIL("the device does not answer on endpoint 0");
}

int head_board_request(struct usb_ctrlrequest request, uint8_t *answer)
{
	uint8_t packet[64];
	int size = 0, got;

	CHECK(transact(AVR_IOCTL_USB_SETUP, (uint8_t *)&request, sizeof(request)) >= 0);
	do {
		got = transact(AVR_IOCTL_USB_READ, packet, sizeof(packet));
		if (got == STALLED)
			return STALLED;
		CHECK(size + got <= request.wLength);
		if (answer)
			memcpy(answer + size, packet, (size_t)got);
		size += got;
	} while (got == 32 && size < request.wLength);
	if (request.bRequestType & USB_DIR_IN)
		CHECK(transact(AVR_IOCTL_USB_WRITE, packet, 0) == 0);
	mcu_run(0.0002);
	return size;
}

bool head_board_command(uint8_t command, uint16_t value)
{
	return head_board_request((struct usb_ctrlrequest){ USB_TYPE_VENDOR, command, value },
	                          NULL) == 0;
}

void head_board_enumerate(void)
{
	uint8_t *descriptors = head_board.descriptors;

	head_board.host_reading = false;
	mcu_run(0.02);
	CHECK(head_board.attached);
	avr_ioctl(mcu.avr, AVR_IOCTL_USB_RESET, NULL);
	mcu_run(0.01);
	CHECK(head_board_request((struct usb_ctrlrequest){ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR,
	                                                   USB_DT_DEVICE << 8, 0, 64 },
	                         descriptors) == 18);
	CHECK(head_board_request((struct usb_ctrlrequest){ 0, USB_REQ_SET_ADDRESS, 9 }, NULL) == 0);
	CHECK(head_board_request((struct usb_ctrlrequest){ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR,
	                                                   USB_DT_CONFIG << 8, 0, 9 },
	                         descriptors + 18) == 9);
	head_board.descriptors_size = 18U + descriptors[20];
	CHECK(head_board_request((struct usb_ctrlrequest){ USB_DIR_IN, USB_REQ_GET_DESCRIPTOR,
	                                                   USB_DT_CONFIG << 8, 0, 46 },
	                         descriptors + 18) == descriptors[20]);
	CHECK(head_board_request((struct usb_ctrlrequest){ 0, USB_REQ_SET_CONFIGURATION, 1 },
	                         NULL) == 0);
	head_board.host_reading = true;
}

/* simavr knows no suspend, so raise the flags as the USB unit would. */
void head_board_suspend(bool suspended)
{
	head_board.host_reading = !suspended;
	mcu.avr->data[UDINT] |= suspended ? SUSPI | WAKEUPI : WAKEUPI;
}

void head_board_press(int button, bool down)
{
	mcu_set_pin(button == HEAD_BUTTON_HIDDEN ? 'D' : 'C',
	            button == HEAD_BUTTON_HIDDEN ? 7 : 4 + button, !down);
}

bool head_board_laser(void)
{
	return mcu.avr->data[PORTD] & LASER;
}
