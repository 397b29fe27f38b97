/* Inside the store: a message, deflated by zlib, after a column that holds its plain size. */
#pragma once

#include "clients/store/sql.h"
#include "clients/store/tapes.h"

#define BATCH_COLUMNS "first_sequence, count, unpacked_size, events"

ProtobufCBinaryData batch_deflate(struct arena *arena, ProtobufCBinaryData plain);
/* Damage is a failure of the store, and gives NULL. */
void *batch_inflate(struct store *store, sqlite3_stmt *row, int column,
                    const ProtobufCMessageDescriptor *type, struct arena *arena);
/* Takes a row of BATCH_COLUMNS; `read` may be NULL. Returns whether to go on. */
bool batch_read(struct store *store, sqlite3_stmt *row, tape_reader *read, void *data);
