/* One topic's recent events, encoded, from which a recorder refills what it missed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Events are kept at least this long, unless a topic would then hold more than the limit. */
#define HISTORY_S 125
#define HISTORY_BYTES_MAX (16 << 20)

/* Starts zeroed. The first event has the sequence 1. */
struct history {
	struct history_block *oldest, *newest, *spare;
	size_t bytes;
	/* How many full blocks wait to be packed. */
	size_t loose;
	uint64_t last_sequence;
	/* The newest event, in its block. */
	const uint8_t *last;
	size_t last_size;
};

/* Returns where to write the next event; never NULL. */
uint8_t *history_add(struct history *history, size_t size, int64_t time_ns);

/*
 * Deflates one full block, if one waits. Its memory then serves for the next, so adding allocates
 * nothing while this keeps up.
 */
bool history_pack(struct history *history);

void history_clear(struct history *history);

typedef bool history_taker(void *data, uint64_t sequence, const uint8_t *event, size_t size);

/* Calls `take` for each event that is kept from this sequence on, until it returns false. */
void history_read(const struct history *history, uint64_t sequence, history_taker *take,
                  void *data);
