#include "proto/wire/frame.h"

#include <string.h>

#include "proto/wire/bytes.h"

enum {
	SYNC_FIRST = 0xa5,
	SYNC_SECOND = 0x5a,
	LENGTH_OFFSET = 2
};

/* The CRC-32 of zlib, half a byte at a time so that its table fits a microcontroller's RAM. */
static uint32_t checksum(const uint8_t *bytes, uint8_t size)
{
	static const uint32_t table[16] = {
		0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4,
		0x4db26158, 0x5005713c, 0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c,
		0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
	};
	uint32_t crc = UINT32_MAX;

	while (size--) {
		crc ^= *bytes++;
		crc = crc >> 4 ^ table[crc & 15];
		crc = crc >> 4 ^ table[crc & 15];
	}
	return ~crc;
}

uint8_t wire_encode(const struct wire_frame *frame, uint8_t out[WIRE_FRAME_MAX])
{
	const uint8_t checked_size = (uint8_t)(WIRE_HEADER_SIZE + frame->size);
	uint8_t *at = out;

	put_u8(&at, SYNC_FIRST);
	put_u8(&at, SYNC_SECOND);
	put_u8(&at, frame->size);
	put_u8(&at, frame->type);
	put_u16(&at, frame->sequence);
	put_u32(&at, frame->clock_us);
	put_u16(&at, frame->overflows);
	memcpy(at, frame->payload, frame->size);
	at += frame->size;
	put_u32(&at, checksum(out, checked_size));
	return (uint8_t)(checked_size + WIRE_CRC_SIZE);
}

static void drop(struct wire_decoder *decoder, uint8_t count)
{
	decoder->held_size = (uint8_t)(decoder->held_size - count);
	memmove(decoder->held, decoder->held + count, decoder->held_size);
}

/* A good frame may start anywhere inside a bad one, so only the false start is given up. */
static void skip_false_start(struct wire_decoder *decoder)
{
	uint8_t count = 1;

	while (count < decoder->held_size && decoder->held[count] != SYNC_FIRST)
		count++;
	decoder->skipped_bytes += count;
	drop(decoder, count);
}

static bool take_frame(struct wire_decoder *decoder, struct wire_frame *frame)
{
	while (decoder->held_size > LENGTH_OFFSET) {
		const uint8_t *held = decoder->held;
		const uint8_t size = held[LENGTH_OFFSET];

		if (held[0] != SYNC_FIRST || held[1] != SYNC_SECOND || size > WIRE_PAYLOAD_MAX) {
			skip_false_start(decoder);
			continue;
		}

		const uint8_t checked_size = (uint8_t)(WIRE_HEADER_SIZE + size);
		const uint8_t *at = held + checked_size;

		if (decoder->held_size < checked_size + WIRE_CRC_SIZE)
			return false;
		if (get_u32(&at) != checksum(held, checked_size)) {
			skip_false_start(decoder);
			continue;
		}

		at = held + LENGTH_OFFSET;
		frame->size = get_u8(&at);
		frame->type = get_u8(&at);
		frame->sequence = get_u16(&at);
		frame->clock_us = get_u32(&at);
		frame->overflows = get_u16(&at);
		memcpy(frame->payload, at, size);
		drop(decoder, (uint8_t)(checked_size + WIRE_CRC_SIZE));
		return true;
	}
	return false;
}

bool wire_decode(struct wire_decoder *decoder, const uint8_t **bytes, size_t *size,
                 struct wire_frame *frame)
{
	while (!take_frame(decoder, frame)) {
		const size_t room = sizeof(decoder->held) - decoder->held_size;
		const size_t count = *size < room ? *size : room;

		if (count == 0)
			return false;
		memcpy(decoder->held + decoder->held_size, *bytes, count);
		decoder->held_size = (uint8_t)(decoder->held_size + count);
		*bytes += count;
		*size -= count;
	}
	return true;
}

bool wire_decode_rest(struct wire_decoder *decoder, struct wire_frame *frame)
{
	while (!take_frame(decoder, frame)) {
		if (decoder->held_size == 0)
			return false;
		skip_false_start(decoder);
	}
	return true;
}
