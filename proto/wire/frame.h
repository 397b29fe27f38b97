/* The envelope of all that a device sends; see docs/frames.md. Firmware compiles this too. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	WIRE_HEADER_SIZE = 12,
	WIRE_CRC_SIZE = 4,
	WIRE_PAYLOAD_MAX = 48,
	WIRE_FRAME_MAX = WIRE_HEADER_SIZE + WIRE_PAYLOAD_MAX + WIRE_CRC_SIZE,
};

struct wire_frame {
	uint8_t type;
	/* Counts every frame made, also one that the device then had no room for. */
	uint16_t sequence;
	uint32_t clock_us;
	/* How many frames the device has had no room for. */
	uint16_t overflows;
	uint8_t size;
	uint8_t payload[WIRE_PAYLOAD_MAX];
};

/* Starts zeroed. */
struct wire_decoder {
	uint8_t held[WIRE_FRAME_MAX];
	uint8_t held_size;
	/* Bytes that belonged to no good frame. */
	uint32_t skipped_bytes;
};

/* Returns the number of bytes written. */
uint8_t wire_encode(const struct wire_frame *frame, uint8_t out[WIRE_FRAME_MAX]);

/* Takes input until a frame is whole. Call it until it returns false: then *size is 0. */
bool wire_decode(struct wire_decoder *decoder, const uint8_t **bytes, size_t *size,
                 struct wire_frame *frame);

/*
 * For the end of the input: gives up on a frame that never ended, and yields any good one that
 * it hid. Call it until it returns false.
 */
bool wire_decode_rest(struct wire_decoder *decoder, struct wire_frame *frame);
