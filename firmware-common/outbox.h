/* Frames waiting for the host. One that finds no room is dropped and counted; nothing waits. */
#pragma once

#include "proto/wire/messages.h"

/* Fills in what every hello has. */
void outbox_init(struct wire_hello *hello, enum wire_kind kind);

void outbox_sample(enum wire_kind kind, const struct wire_sample *sample, uint32_t time_us);

/* Call it in every round. It sends both once a second, and at once after outbox_announce. */
void outbox_report(const struct wire_hello *hello, const struct wire_health *health);
void outbox_announce(void);

/* The other end, which an interrupt may call. The indices wrap with the buffer. */
extern struct outbox {
	uint8_t bytes[256];
	volatile uint8_t first, end;
} outbox;

static inline bool outbox_empty(void)
{
	return outbox.first == outbox.end;
}

static inline uint8_t outbox_take(void)
{
	return outbox.bytes[outbox.first++];
}
