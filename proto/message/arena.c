#include "proto/message/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/common/utf8.h"

enum {
	BLOCK_UNITS = 256
};

struct arena_block {
	struct arena_block *next;
	size_t used, units;
	max_align_t data[];
};

void *arena_array(struct arena *arena, size_t count, size_t size)
{
	struct arena_block *block = arena->blocks;

	if (size > 0 && count > SIZE_MAX / 2 / size)
		abort();

	const size_t units = (count * size + sizeof(max_align_t) - 1) / sizeof(max_align_t);

	if (!block || block->used + units > block->units) {
		const size_t room = units > BLOCK_UNITS ? units : BLOCK_UNITS;

		block = malloc(sizeof(*block) + room * sizeof(max_align_t));
		if (!block)
			abort();
		*block = (struct arena_block){ .next = arena->blocks, .units = room };
		arena->blocks = block;
	}
	block->used += units;
	return memset(block->data + block->used - units, 0, count * size);
}

void *arena_grow(struct arena *arena, void *items, size_t count, size_t *room, size_t size)
{
	if (count < *room)
		return items;
	*room = 2 * count + 8;

	void *larger = arena_array(arena, *room, size);

	return count ? memcpy(larger, items, count * size) : larger;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	const int length = vasprintf(&text, format, arguments);
	va_end(arguments);
	if (length < 0)
		abort();

	char *copy = arena_text(arena, text);

	free(text);
	return copy;
}

char *arena_text(struct arena *arena, const char *text)
{
	const size_t size = strlen(text) + 1;
	char *copy = memcpy(arena_array(arena, size, 1), text, size);

	utf8_mend(copy);
	return copy;
}

void arena_clear(struct arena *arena)
{
	while (arena->blocks) {
		struct arena_block *next = arena->blocks->next;

		free(arena->blocks);
		arena->blocks = next;
	}
}

void *arena_message(struct arena *arena, const ProtobufCMessageDescriptor *type)
{
	void *message = arena_array(arena, 1, type->sizeof_message);

	protobuf_c_message_init(type, message);
	return message;
}

ProtobufCBinaryData arena_pack(struct arena *arena, const ProtobufCMessage *message)
{
	uint8_t *bytes = arena_array(arena, protobuf_c_message_get_packed_size(message), 1);

	return (ProtobufCBinaryData){ protobuf_c_message_pack(message, bytes), bytes };
}

static void *take(void *arena, size_t size)
{
	return arena_array(arena, size, 1);
}

static void leave(void *arena, void *memory)
{
	(void)arena;
	(void)memory;
}

void *arena_unpack(struct arena *arena, const ProtobufCMessageDescriptor *type, const void *bytes,
                   size_t size)
{
	ProtobufCAllocator allocator = { take, leave, arena };

	return protobuf_c_message_unpack(type, &allocator, size, bytes);
}

void *arena_copy(struct arena *arena, const ProtobufCMessage *message)
{
	struct arena scratch = { 0 };
	const ProtobufCBinaryData packed = arena_pack(&scratch, message);
	void *copy = arena_unpack(arena, message->descriptor, packed.data, packed.len);

	arena_clear(&scratch);
	return copy;
}
