/* The head sensor's board around its MCU, and a USB host. */
#pragma once

#include <linux/usb/ch9.h>

#include "tests/firmware/models/chips.h"
#include "tests/firmware/models/mcu.h"

enum {
	HEAD_BUTTON_1,
	HEAD_BUTTON_2,
	HEAD_BUTTON_HIDDEN,
	STALLED = -1
};

extern struct head_board {
	struct chip_model gyro, accel, mag;
	/* A chip holds SDA low for so many more clock pulses. */
	int sda_held;
	bool host_reading, attached, in_bootloader;
	/* Gets each bulk packet. */
	void (*receive)(const uint8_t *bytes, size_t size);
	/* The device's, and then its configuration's. */
	uint8_t descriptors[64];
	size_t descriptors_size;
} head_board;

/* With its chips present; change them before it runs. */
void head_board_init(void (*receive)(const uint8_t *bytes, size_t size));
void head_board_enumerate(void);

/* Returns the size of the answer, or STALLED. */
int head_board_request(struct usb_ctrlrequest request, uint8_t *answer);
bool head_board_command(uint8_t command, uint16_t value);

void head_board_suspend(bool suspended);
void head_board_press(int button, bool down);
void head_board_hold_sda(int pulses);
bool head_board_laser(void);
