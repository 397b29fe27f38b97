/*
 * What frames hold, and what the host may ask; see docs/frames.md. A payload may grow at its end
 * without a new protocol version, so the unpack functions accept a longer one than they know.
 */
#pragma once

#include "proto/wire/frame.h"

enum {
	WIRE_PROTOCOL_VERSION = 1,
	WIRE_SERIAL_SIZE = 10
};

enum wire_type {
	WIRE_HELLO = 1,
	WIRE_HEALTH = 2,
	WIRE_HEAD_SAMPLE = 3,
	WIRE_WHEEL_SAMPLE = 4,
};

enum wire_kind {
	WIRE_KIND_HEAD = 1,
	WIRE_KIND_WHEEL = 2,
};

enum wire_hello_flag {
	WIRE_HELLO_SIMULATED = 1 << 0,
};

struct wire_hello {
	uint8_t protocol_version;
	uint8_t kind;
	uint8_t flags;
	uint8_t firmware_version[3];
	uint8_t serial[WIRE_SERIAL_SIZE];
	uint16_t rate_hz;
	uint16_t gyro_range_dps;
	uint32_t gyro_udps_per_count;
	uint8_t accel_range_g;
	uint16_t accel_counts_per_g;
	/* 0 without a magnetometer. */
	uint16_t mag_nt_per_count;
};

enum wire_chip {
	WIRE_CHIP_GYRO,
	WIRE_CHIP_ACCEL,
	WIRE_CHIP_MAG,
	WIRE_CHIP_COUNT,
};

enum wire_chip_state {
	/* The device has no such chip by design. */
	WIRE_CHIP_NONE = 0,
	WIRE_CHIP_OK = 1,
	WIRE_CHIP_STARTING = 2,
	WIRE_CHIP_MISSING = 3,
	WIRE_CHIP_WRONG = 4,
	WIRE_CHIP_BUS_STUCK = 5,
};

struct wire_chip_health {
	uint8_t state;
	/* What its identity register read. */
	uint8_t identity;
	/* How often it stopped or lost its settings, and had to be set up again. */
	uint8_t restarts;
};

enum wire_health_flag {
	WIRE_HEALTH_WATCHDOG_RESET = 1 << 0,
};

struct wire_health {
	struct wire_chip_health chips[WIRE_CHIP_COUNT];
	uint8_t flags;
	uint8_t bus_recoveries;
	uint16_t illegal_steps;
};

enum wire_sample_flag {
	WIRE_SAMPLE_ACCEL_VALID = 1 << 0,
	WIRE_SAMPLE_MAG_FRESH = 1 << 1,
	/* Averaging would hide it from the host. */
	WIRE_SAMPLE_ACCEL_CLIPPED = 1 << 2,
	WIRE_SAMPLE_LASER_ON = 1 << 3,
	WIRE_SAMPLE_TOO_FAST = 1 << 4,
};

/* Counts, in the device's body axes. */
struct wire_sample {
	int16_t gyro[3];
	int16_t accel[3];
	int16_t temp_centi_c;
	uint8_t buttons;
	uint8_t flags;
	/* Head only. */
	int16_t mag[3];
	uint16_t accel_age_us;
	/* Wheel only: a running count. */
	int32_t ticks;
};

/* Each travels as a USB vendor request without data: this is bRequest, its argument wValue. */
enum wire_command {
	/* 1 keeps the laser on for WIRE_LASER_HOLD_MS; 0 puts it out. */
	WIRE_COMMAND_LASER = 1,
	/* 250, 500 or 2000 deg/s. */
	WIRE_COMMAND_GYRO_RANGE = 2,
	/* Takes WIRE_BOOTLOADER_KEY, so that a stray request cannot stop the device. */
	WIRE_COMMAND_BOOTLOADER = 3,
};

#define WIRE_LASER_HOLD_MS 600
#define WIRE_BOOTLOADER_KEY 0xb007
#define WIRE_USB_ENDPOINT 0x83
#define WIRE_USB_PACKET_SIZE 64
#define WIRE_SERIAL_BAUD 500000

/* These set a frame's type, size and payload. */
void wire_pack_hello(struct wire_frame *frame, const struct wire_hello *hello);
void wire_pack_health(struct wire_frame *frame, const struct wire_health *health);
void wire_pack_sample(struct wire_frame *frame, enum wire_kind kind,
                      const struct wire_sample *sample);

/* These return false for a frame of another type, or one that is too short. */
bool wire_unpack_hello(const struct wire_frame *frame, struct wire_hello *hello);
bool wire_unpack_health(const struct wire_frame *frame, struct wire_health *health);
bool wire_unpack_sample(const struct wire_frame *frame, enum wire_kind kind,
                        struct wire_sample *sample);
