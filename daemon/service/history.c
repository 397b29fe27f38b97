#include "daemon/service/history.h"

#include <stdlib.h>
#include <string.h>

#include "proto/common/now.h"

enum {
	BLOCK_BYTES = 32768,
	SPARE_S = 10
};

/* Events, each after its size. */
struct history_block {
	struct history_block *next;
	uint64_t first_sequence;
	int64_t last_ns;
	size_t used, room;
	uint8_t bytes[];
};

static struct history_block *take_oldest(struct history *history)
{
	struct history_block *block = history->oldest;

	history->oldest = block->next;
	history->bytes -= block->room;
	return block;
}

static void add_block(struct history *history, size_t room, int64_t time_ns)
{
	struct history_block *block = NULL;

	/* Once it is full, the buffer goes round without allocating: a spare block is kept for a
	 * while. */
	while (history->oldest != history->newest &&
	       (time_ns - history->oldest->last_ns >
	                (HISTORY_S + (block ? SPARE_S : 0)) * NS_PER_S ||
	        history->bytes + room > HISTORY_BYTES_MAX)) {
		free(block);
		block = take_oldest(history);
	}
	if (!block || block->room != room) {
		free(block);
		block = malloc(sizeof(*block) + room);
	}
	if (!block)
		abort();
	*block = (struct history_block){ .first_sequence = history->last_sequence + 1,
		                         .room = room };
	*(history->newest ? &history->newest->next : &history->oldest) = block;
	history->newest = block;
	history->bytes += room;
}

uint8_t *history_add(struct history *history, size_t size, int64_t time_ns)
{
	const uint32_t stored_size = (uint32_t)size;
	const size_t needed = sizeof(stored_size) + size;

	if (!history->newest || history->newest->used + needed > history->newest->room)
		add_block(history, needed > BLOCK_BYTES ? needed : BLOCK_BYTES, time_ns);

	struct history_block *block = history->newest;
	uint8_t *at = block->bytes + block->used;

	memcpy(at, &stored_size, sizeof(stored_size));
	block->used += needed;
	block->last_ns = time_ns;
	history->last_sequence++;
	history->last = at + sizeof(stored_size);
	history->last_size = size;
	return at + sizeof(stored_size);
}

void history_clear(struct history *history)
{
	while (history->oldest)
		free(take_oldest(history));
	*history = (struct history){ .last_sequence = history->last_sequence };
}

void history_read(const struct history *history, uint64_t sequence,
                  bool (*take)(void *data, uint64_t sequence, const uint8_t *event, size_t size),
                  void *data)
{
	for (const struct history_block *block = history->oldest; block; block = block->next) {
		uint64_t at_sequence = block->first_sequence;
		uint32_t size;

		if (block->next && block->next->first_sequence <= sequence)
			continue;
		for (size_t at = 0; at < block->used; at += sizeof(size) + size, at_sequence++) {
			memcpy(&size, block->bytes + at, sizeof(size));
			if (at_sequence >= sequence &&
			    !take(data, at_sequence, block->bytes + at + sizeof(size), size))
				return;
		}
	}
}
