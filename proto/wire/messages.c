#include "proto/wire/messages.h"

#include <string.h>

#include "proto/wire/bytes.h"

enum {
	HELLO_SIZE = 29,
	HEALTH_SIZE = 13,
	HEAD_SAMPLE_SIZE = 24,
	WHEEL_SAMPLE_SIZE = 20
};

static void put_bytes(uint8_t **at, const uint8_t *bytes, uint8_t size)
{
	memcpy(*at, bytes, size);
	*at += size;
}

static void get_bytes(const uint8_t **at, uint8_t *bytes, uint8_t size)
{
	memcpy(bytes, *at, size);
	*at += size;
}

static void put_axes(uint8_t **at, const int16_t axes[3])
{
	for (uint8_t i = 0; i < 3; i++)
		put_u16(at, (uint16_t)axes[i]);
}

static void get_axes(const uint8_t **at, int16_t axes[3])
{
	for (uint8_t i = 0; i < 3; i++)
		axes[i] = (int16_t)get_u16(at);
}

static void seal(struct wire_frame *frame, enum wire_type type, const uint8_t *end)
{
	frame->type = (uint8_t)type;
	frame->size = (uint8_t)(end - frame->payload);
}

void wire_pack_hello(struct wire_frame *frame, const struct wire_hello *hello)
{
	uint8_t *at = frame->payload;

	put_u8(&at, hello->protocol_version);
	put_u8(&at, hello->kind);
	put_u8(&at, hello->flags);
	put_bytes(&at, hello->firmware_version, sizeof(hello->firmware_version));
	put_bytes(&at, hello->serial, sizeof(hello->serial));
	put_u16(&at, hello->rate_hz);
	put_u16(&at, hello->gyro_range_dps);
	put_u32(&at, hello->gyro_udps_per_count);
	put_u8(&at, hello->accel_range_g);
	put_u16(&at, hello->accel_counts_per_g);
	put_u16(&at, hello->mag_nt_per_count);
	seal(frame, WIRE_HELLO, at);
}

bool wire_unpack_hello(const struct wire_frame *frame, struct wire_hello *hello)
{
	const uint8_t *at = frame->payload;

	if (frame->type != WIRE_HELLO || frame->size < HELLO_SIZE)
		return false;
	hello->protocol_version = get_u8(&at);
	hello->kind = get_u8(&at);
	hello->flags = get_u8(&at);
	get_bytes(&at, hello->firmware_version, sizeof(hello->firmware_version));
	get_bytes(&at, hello->serial, sizeof(hello->serial));
	hello->rate_hz = get_u16(&at);
	hello->gyro_range_dps = get_u16(&at);
	hello->gyro_udps_per_count = get_u32(&at);
	hello->accel_range_g = get_u8(&at);
	hello->accel_counts_per_g = get_u16(&at);
	hello->mag_nt_per_count = get_u16(&at);
	return true;
}

void wire_pack_health(struct wire_frame *frame, const struct wire_health *health)
{
	uint8_t *at = frame->payload;

	for (int i = 0; i < WIRE_CHIP_COUNT; i++) {
		put_u8(&at, health->chips[i].state);
		put_u8(&at, health->chips[i].identity);
		put_u8(&at, health->chips[i].restarts);
	}
	put_u8(&at, health->flags);
	put_u8(&at, health->bus_recoveries);
	put_u16(&at, health->illegal_steps);
	seal(frame, WIRE_HEALTH, at);
}

bool wire_unpack_health(const struct wire_frame *frame, struct wire_health *health)
{
	const uint8_t *at = frame->payload;

	if (frame->type != WIRE_HEALTH || frame->size < HEALTH_SIZE)
		return false;
	for (int i = 0; i < WIRE_CHIP_COUNT; i++) {
		health->chips[i].state = get_u8(&at);
		health->chips[i].identity = get_u8(&at);
		health->chips[i].restarts = get_u8(&at);
	}
	health->flags = get_u8(&at);
	health->bus_recoveries = get_u8(&at);
	health->illegal_steps = get_u16(&at);
	return true;
}

void wire_pack_sample(struct wire_frame *frame, enum wire_kind kind,
                      const struct wire_sample *sample)
{
	uint8_t *at = frame->payload;

	put_axes(&at, sample->gyro);
	put_axes(&at, sample->accel);
	put_u16(&at, (uint16_t)sample->temp_centi_c);
	put_u8(&at, sample->buttons);
	put_u8(&at, sample->flags);
	if (kind == WIRE_KIND_HEAD) {
		put_axes(&at, sample->mag);
		put_u16(&at, sample->accel_age_us);
		seal(frame, WIRE_HEAD_SAMPLE, at);
	} else {
		put_u32(&at, (uint32_t)sample->ticks);
		seal(frame, WIRE_WHEEL_SAMPLE, at);
	}
}

bool wire_unpack_sample(const struct wire_frame *frame, enum wire_kind kind,
                        struct wire_sample *sample)
{
	const bool head = kind == WIRE_KIND_HEAD;
	const uint8_t *at = frame->payload;

	if (frame->type != (head ? WIRE_HEAD_SAMPLE : WIRE_WHEEL_SAMPLE) ||
	    frame->size < (head ? HEAD_SAMPLE_SIZE : WHEEL_SAMPLE_SIZE))
		return false;
	memset(sample, 0, sizeof(*sample));
	get_axes(&at, sample->gyro);
	get_axes(&at, sample->accel);
	sample->temp_centi_c = (int16_t)get_u16(&at);
	sample->buttons = get_u8(&at);
	sample->flags = get_u8(&at);
	if (head) {
		get_axes(&at, sample->mag);
		sample->accel_age_us = get_u16(&at);
	} else {
		sample->ticks = (int32_t)get_u32(&at);
	}
	return true;
}
