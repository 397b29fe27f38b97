#include "daemon/service/archive.h"

#include <string.h>

#include "proto/common/now.h"
#include "proto/common/translate.h"

#define ABSENT_NS (4 * NS_PER_S)

struct recalling {
	const struct archive *archive;
	struct arena *arena;
	Pb__Events *events;
	uint64_t last_sequence;
	size_t room, bytes;
};

void archive_close(struct archive *archive)
{
	arena_clear(&archive->arena);
}

void archive_forget(struct archive *archive, uint32_t patient_id)
{
	if (patient_id && !archive_forgot(archive, patient_id))
		archive->forgotten[archive->forgotten_count++ % FORGOTTEN_MAX] = patient_id;
}

bool archive_forgot(const struct archive *archive, uint32_t patient_id)
{
	for (size_t i = 0; i < archive->forgotten_count && i < FORGOTTEN_MAX; i++)
		if (archive->forgotten[i] == patient_id)
			return true;
	return false;
}

static ProtobufCBinaryData censor(const struct recalling *recalling, ProtobufCBinaryData encoded)
{
	Pb__Event *event =
		arena_unpack(recalling->arena, &pb__event__descriptor, encoded.data, encoded.len);

	if (!event || !archive_forgot(recalling->archive, event->patient_id))
		return encoded;
	event->payload_case = PB__EVENT__PAYLOAD__NOT_SET;
	return arena_pack(recalling->arena, &event->base);
}

static bool take(void *data, uint64_t sequence, const uint8_t *event, size_t size)
{
	struct recalling *recalling = data;
	Pb__Events *events = recalling->events;

	if (sequence > recalling->last_sequence)
		return false;

	const ProtobufCBinaryData encoded = { size, memcpy(arena_array(recalling->arena, size, 1),
		                                           event, size) };

	events->encoded = arena_grow(recalling->arena, events->encoded, events->n_encoded,
	                             &recalling->room, sizeof(encoded));
	events->encoded[events->n_encoded++] =
		recalling->archive->forgotten_count ? censor(recalling, encoded) : encoded;
	recalling->bytes += events->encoded[events->n_encoded - 1].len;
	return recalling->bytes < RECALL_BYTES;
}

Pb__Events *archive_recall(const struct archive *archive, const Pb__Recall *recall,
                           struct arena *arena)
{
	const struct history *history = &archive->stream->histories[topic_find(recall->topic)];
	struct recalling recalling = { archive, arena, ARENA_NEW(arena, events),
		                       recall->last_sequence ? recall->last_sequence : UINT64_MAX };

	recalling.events->newest_sequence = history->last_sequence;
	history_read(history, recall->first_sequence, take, &recalling);
	return recalling.events;
}

static bool is_absent(const struct archive *archive)
{
	return !archive->recorder || archive->recorder->state == RECORDER_STATE_ABSENT ||
	       now_ns() - archive->heard_ns > ABSENT_NS;
}

bool archive_report(struct archive *archive, const Pb__Recorder *recorder)
{
	const bool news = is_absent(archive) || archive->recorder->state != recorder->state ||
	                  archive->recorder->exam_sequence != recorder->exam_sequence;

	arena_clear(&archive->arena);
	archive->recorder = ARENA_NEW(&archive->arena, recorder);
	archive->recorder->state = recorder->state;
	archive->recorder->message = arena_printf(&archive->arena, "%.300s", recorder->message);
	archive->recorder->exam_sequence = recorder->exam_sequence;
	archive->heard_ns = now_ns();
	return news;
}

Pb__Recorder *archive_recorder(const struct archive *archive, struct arena *arena)
{
	if (!is_absent(archive))
		return arena_copy(arena, &archive->recorder->base);

	Pb__Recorder *absent = ARENA_NEW(arena, recorder);

	absent->message = N_("sensord-record is not running, so nothing is being recorded");
	return absent;
}
