/*
 * Any message as JSON, under the field names of sensord.proto. An enum is its name in lower case,
 * without the type's prefix. NaN is null, and a fixed64, which doubles cannot hold, is hex text.
 */
#pragma once

#include <jansson.h>

#include "proto/common/problem.h"
#include "proto/message/arena.h"

enum {
	JSON_FILE_MAX = 4 << 20
};

json_t *message_to_json(const ProtobufCMessage *message);

/* Keys may be in any letter case. Returns NULL on failure. */
void *message_from_json(struct arena *arena, const ProtobufCMessageDescriptor *type, json_t *json,
                        struct problem *problem);

/* As "streaming" for DEVICE_STATE_STREAMING; "unknown" for a newer value. */
struct enum_name {
	char text[48];
};
struct enum_name enum_name(const ProtobufCEnumDescriptor *type, int value);
/* The other way round, in any letter case; -1 if there is none. */
int enum_value(const ProtobufCEnumDescriptor *type, const char *name);

/* Null for what JSON has no number for. */
json_t *json_number(double value);

/* Finds a key in any letter case. */
json_t *json_member(json_t *object, const char *key);

/* In any encoding that editors save. The problem names the file. */
json_t *json_file_read(const char *path, struct problem *problem);
void *message_file_read(struct arena *arena, const ProtobufCMessageDescriptor *type,
                        const char *path, struct problem *problem);

/* Indented, and exact to the last bit. The first takes over the reference. */
char *json_to_text(struct arena *arena, json_t *json);
char *message_to_text(struct arena *arena, const ProtobufCMessage *message);
