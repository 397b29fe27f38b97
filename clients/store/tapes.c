#include "clients/store/tapes.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>
#include <zlib.h>

#include "clients/store/batch.h"
#include "clients/store/patients.h"

enum {
	BATCH_BYTES = 256 << 10,
	UNPACKED_MAX = 256 << 20,
};

void tape_open(struct tape *tape, struct store *store, uint64_t instance_id, enum topic topic,
               int64_t exam_id)
{
	*tape = (struct tape){ .store = store, .exam_id = exam_id };
	tape->id = sql_run(
		store, "SELECT id FROM tapes WHERE instance_id = ? AND topic = ? AND exam_id IS ?",
		"isn", (int64_t)instance_id, topic_names[topic], exam_id);
	if (tape->id == 0)
		tape->id = sql_run(store,
		                   "INSERT INTO tapes (instance_id, topic, exam_id) VALUES (?, ?, "
		                   "?) RETURNING id",
		                   "isn", (int64_t)instance_id, topic_names[topic], exam_id);
	tape->last_sequence = (uint64_t)sql_run(
		store, "SELECT last_sequence FROM tapes WHERE id = ?", "i", tape->id);
}

uint64_t tape_end(struct store *store, uint64_t instance_id, enum topic topic)
{
	return (uint64_t)sql_run(store,
	                         "SELECT last_sequence FROM tapes WHERE instance_id = ? AND topic "
	                         "= ? AND exam_id IS NULL",
	                         "is", (int64_t)instance_id, topic_names[topic]);
}

/* The batch ends at the tape's last sequence. */
static void insert(struct tape *tape, const char *state, uint64_t count, ProtobufCBinaryData packed,
                   size_t unpacked_size)
{
	sql_run(tape->store,
	        "INSERT INTO batches (tape_id, first_sequence, count, state, patient_id, expires, "
	        "stored_s, size,"
	        " unpacked_size, events) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
	        "iiisniiiib", tape->id, (int64_t)(tape->last_sequence - count + 1), (int64_t)count,
	        state, (int64_t)(packed.data ? tape->patient_id : 0), (int64_t)(tape->exam_id == 0),
	        (int64_t)time(NULL), (int64_t)packed.len, (int64_t)unpacked_size, packed);
}

ProtobufCBinaryData batch_deflate(struct arena *arena, ProtobufCBinaryData plain)
{
	uLongf size = compressBound(plain.len);
	uint8_t *packed = arena_array(arena, size, 1);

	if (compress2(packed, &size, plain.data, plain.len, Z_BEST_SPEED) != Z_OK)
		abort();
	return (ProtobufCBinaryData){ size, packed };
}

static void write_batch(struct tape *tape)
{
	Pb__Events events = PB__EVENTS__INIT;

	if (tape->count == 0)
		return;
	events.n_encoded = tape->count;
	events.encoded = tape->events;
	if (patient_is_erased(tape->store, tape->patient_id)) {
		insert(tape, "erased", tape->count, (ProtobufCBinaryData){ 0 }, 0);
	} else {
		const ProtobufCBinaryData plain = arena_pack(&tape->arena, &events.base);

		insert(tape, "stored", tape->count, batch_deflate(&tape->arena, plain), plain.len);
	}
	arena_clear(&tape->arena);
	tape->count = tape->room = tape->bytes = 0;
}

void tape_add_gap(struct tape *tape, uint64_t first_sequence, uint64_t last_sequence)
{
	const uint64_t before =
		first_sequence > tape->last_sequence ? first_sequence - 1 : tape->last_sequence;

	if (last_sequence <= before)
		return;
	write_batch(tape);
	tape->last_sequence = last_sequence;
	insert(tape, "lost", last_sequence - before, (ProtobufCBinaryData){ 0 }, 0);
}

void tape_add(struct tape *tape, uint64_t sequence, uint32_t patient_id,
              ProtobufCBinaryData encoded)
{
	if (sequence <= tape->last_sequence)
		return;
	/* An exam's tape leaves its pauses out, so its gaps are added by whoever knows of them. */
	if (tape->exam_id == 0 && tape->last_sequence > 0)
		tape_add_gap(tape, tape->last_sequence + 1, sequence - 1);
	if (sequence != tape->last_sequence + 1 || patient_id != tape->patient_id ||
	    tape->bytes > BATCH_BYTES)
		write_batch(tape);
	tape->events =
		arena_grow(&tape->arena, tape->events, tape->count, &tape->room, sizeof(encoded));
	tape->events[tape->count++] = encoded;
	tape->bytes += encoded.len;
	tape->patient_id = patient_id;
	tape->last_sequence = sequence;
}

void tape_close(struct tape *tape)
{
	if (!tape->store)
		return;
	write_batch(tape);
	sql_run(tape->store, "UPDATE tapes SET last_sequence = ? WHERE id = ?", "ii",
	        (int64_t)tape->last_sequence, tape->id);
	*tape = (struct tape){ 0 };
}

void tapes_expire(struct store *store, double max_bytes, double max_age_s)
{
	sqlite3_stmt *rows = sql_query(
		store, "SELECT id, stored_s, size FROM batches WHERE expires ORDER BY id", "");
	double excess_bytes =
		(double)sql_run(store, "SELECT total(size) FROM batches WHERE expires", "") -
		max_bytes;
	const double oldest_s = (double)time(NULL) - max_age_s;
	int64_t last_id = 0;

	/* Only from the old end, so that no hole appears whatever the clock has done. */
	while (sql_row(store, rows)) {
		if (excess_bytes <= 0 && sqlite3_column_double(rows, 1) >= oldest_s) {
			sqlite3_finalize(rows);
			break;
		}
		excess_bytes -= sqlite3_column_double(rows, 2);
		last_id = sqlite3_column_int64(rows, 0);
	}
	sql_run(store, "DELETE FROM batches WHERE expires AND id <= ?", "i", last_id);
}

void *batch_inflate(struct store *store, sqlite3_stmt *row, int column,
                    const ProtobufCMessageDescriptor *type, struct arena *arena)
{
	const int64_t stated = sqlite3_column_int64(row, column);
	uLongf size = stated >= 0 && stated <= UNPACKED_MAX ? (uLongf)stated : 0;
	uint8_t *plain = arena_array(arena, size + 1, 1);
	const uint8_t *packed = sqlite3_column_blob(row, column + 1);
	void *message = packed && uncompress(plain, &size, packed,
	                                     (uLong)sqlite3_column_bytes(row, column + 1)) == Z_OK
	                        ? arena_unpack(arena, type, plain, size)
	                        : NULL;

	if (!message)
		sql_fail(store, "%s: some stored samples are damaged", store->path);
	return message;
}

bool batch_read(struct store *store, sqlite3_stmt *row, tape_reader *read, void *data)
{
	struct arena arena = { 0 };
	const Pb__Events *events = batch_inflate(store, row, 2, &pb__events__descriptor, &arena);
	const uint64_t first_sequence = (uint64_t)sqlite3_column_int64(row, 0);
	bool sound = events && (int64_t)events->n_encoded == sqlite3_column_int64(row, 1),
	     wanted = true;

	for (size_t i = 0; sound && wanted && i < events->n_encoded; i++) {
		const Pb__Event *event =
			arena_unpack(&arena, &pb__event__descriptor, events->encoded[i].data,
		                     events->encoded[i].len);

		sound = event && event->sequence == first_sequence + i;
		wanted = sound && (!read || read(data, event));
	}
	if (!sound)
		sql_fail(store, "%s: the batch of events from %" PRIu64 " on is damaged",
		         store->path, first_sequence);
	arena_clear(&arena);
	return wanted;
}

bool tape_read(struct store *store, int64_t exam_id, tape_reader *read, void *data,
               int64_t *missing, struct problem *problem)
{
	const int64_t tape_id =
		sql_run(store, "SELECT id FROM tapes WHERE exam_id = ?", "i", exam_id);
	sqlite3_stmt *rows = sql_query(
		store,
		"SELECT " BATCH_COLUMNS
		" FROM batches WHERE tape_id = ? AND state = 'stored' ORDER BY first_sequence",
		"i", tape_id);

	while (sql_row(store, rows))
		if (!batch_read(store, rows, read, data)) {
			sqlite3_finalize(rows);
			break;
		}
	if (missing)
		*missing = sql_run(
			store,
			"SELECT total(count) FROM batches WHERE tape_id = ? AND state = 'lost'",
			"i", tape_id);
	return sql_done(store, problem);
}
