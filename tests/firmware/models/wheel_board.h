/* The wheel's Nano, with its IMU, encoder and button. */
#pragma once

#include "tests/firmware/models/chips.h"
#include "tests/firmware/models/mcu.h"

extern struct wheel_board {
	struct chip_model imu;
	/* The IMU holds SDA low for so many more clock pulses. */
	int sda_held;
	/* Gets each byte from the UART. */
	void (*receive)(const uint8_t *bytes, size_t size);
	long position, goal;
	avr_cycle_count_t edge_cycles;
} wheel_board;

void wheel_board_init(void (*receive)(const uint8_t *bytes, size_t size));

/* Starts the encoder towards a count, at an even rate. */
void wheel_board_roll(long goal, double edges_per_s);

/* Puts the encoder at a count at once, which for two steps is illegal. */
void wheel_board_jump(long position);

void wheel_board_press(bool down);
void wheel_board_hold_sda(int pulses);
