#include "daemon/service/history.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "proto/common/now.h"

enum {
	BLOCK_BYTES = 16384
};

/* Events, each after its size. They take `used` bytes, once inflated if `is_packed`. */
struct history_block {
	struct history_block *next;
	uint64_t first_sequence;
	int64_t last_ns;
	size_t used, room;
	bool is_packed;
	uint8_t bytes[];
};

static struct history_block *new_block(size_t room)
{
	struct history_block *block = malloc(sizeof(*block) + room);

	if (!block)
		abort();
	return block;
}

static void drop_oldest(struct history *history)
{
	struct history_block *block = history->oldest;

	history->oldest = block->next;
	history->bytes -= block->room;
	history->loose -= !block->is_packed;
	free(block);
}

static void add_block(struct history *history, size_t room, int64_t time_ns)
{
	const bool reuses = history->spare && history->spare->room == room;
	struct history_block *block = reuses ? history->spare : new_block(room);

	history->spare = reuses ? NULL : history->spare;
	while (history->oldest != history->newest &&
	       (time_ns - history->oldest->last_ns > HISTORY_S * NS_PER_S ||
	        history->bytes + room > HISTORY_BYTES_MAX))
		drop_oldest(history);
	*block = (struct history_block){ .first_sequence = history->last_sequence + 1,
		                         .room = room };
	history->loose += history->newest != NULL;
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

bool history_pack(struct history *history)
{
	struct history_block **link = &history->oldest;

	if (history->loose == 0)
		return false;
	while ((*link)->is_packed)
		link = &(*link)->next;

	struct history_block *loose = *link;
	uLongf size = compressBound(loose->used);
	uint8_t *bytes = malloc(size);

	if (!bytes || compress2(bytes, &size, loose->bytes, loose->used, Z_BEST_SPEED) != Z_OK)
		abort();
	*link = new_block(size);
	**link = (struct history_block){ loose->next,    loose->first_sequence,
		                         loose->last_ns, loose->used,
		                         size,           true };
	memcpy((*link)->bytes, bytes, size);
	free(bytes);
	history->bytes = history->bytes - loose->room + size;
	history->loose--;
	free(history->spare);
	history->spare = loose;
	return true;
}

void history_clear(struct history *history)
{
	while (history->oldest)
		drop_oldest(history);
	free(history->spare);
	*history = (struct history){ .last_sequence = history->last_sequence };
}

static bool read_block(const struct history_block *block, uint64_t sequence, history_taker *take,
                       void *data)
{
	uint8_t *inflated = block->is_packed ? malloc(block->used) : NULL;
	const uint8_t *bytes = block->is_packed ? inflated : block->bytes;
	uint64_t at_sequence = block->first_sequence;
	bool goes_on = true;
	uint32_t size;

	if (block->is_packed && (!inflated || uncompress(inflated, &(uLongf){ block->used },
	                                                 block->bytes, block->room) != Z_OK))
		abort();
	for (size_t at = 0; goes_on && at < block->used; at += sizeof(size) + size, at_sequence++) {
		memcpy(&size, bytes + at, sizeof(size));
		goes_on = at_sequence < sequence ||
		          take(data, at_sequence, bytes + at + sizeof(size), size);
	}
	free(inflated);
	return goes_on;
}

void history_read(const struct history *history, uint64_t sequence, history_taker *take, void *data)
{
	for (const struct history_block *block = history->oldest; block; block = block->next)
		if ((!block->next || block->next->first_sequence > sequence) &&
		    !read_block(block, sequence, take, data))
			return;
}
