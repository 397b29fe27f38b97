/*
 * Memory for building one message, freed in one go. Running out of memory ends the program: no
 * caller could do better, and a message's size is bounded.
 */
#pragma once

#include <stddef.h>

#include "sensord.pb-c.h"

/* Starts zeroed. */
struct arena {
	struct arena_block *blocks;
};

/* Zeroed. */
__attribute__((returns_nonnull)) void *arena_array(struct arena *arena, size_t count, size_t size);
__attribute__((returns_nonnull, format(printf, 2, 3))) char *arena_printf(struct arena *arena,
                                                                          const char *format, ...);
/* Replaces whatever is not UTF-8, which a message's text must be, by question marks. */
__attribute__((returns_nonnull)) char *arena_text(struct arena *arena, const char *text);
void arena_clear(struct arena *arena);
/* Makes room for one more item after `count`, and returns the array, which may have moved. */
__attribute__((returns_nonnull)) void *arena_grow(struct arena *arena, void *items, size_t count,
                                                  size_t *room, size_t size);

__attribute__((returns_nonnull)) void *arena_message(struct arena *arena,
                                                     const ProtobufCMessageDescriptor *type);

/* As ARENA_NEW(arena, spot), for a Pb__Spot. */
#define ARENA_NEW(arena, type) arena_message(arena, &pb__##type##__descriptor)

ProtobufCBinaryData arena_pack(struct arena *arena, const ProtobufCMessage *message);

/* NULL if the bytes are no such message. */
void *arena_unpack(struct arena *arena, const ProtobufCMessageDescriptor *type, const void *bytes,
                   size_t size);

/* A deep copy. */
void *arena_copy(struct arena *arena, const ProtobufCMessage *message);
