#include "proto/message/quick.h"

#include "proto/common/random.h"
#include "proto/message/arena.h"
#include "tests/support/check.h"

static uint64_t seed = 1;

/* By reflection, so that a field which is added to the contract and not to the encoder shows. */
static void *random_message(struct arena *arena, const ProtobufCMessageDescriptor *type,
                            unsigned payload, bool full)
{
	char *message = arena_message(arena, type);

	for (const ProtobufCFieldDescriptor *field = type->fields;
	     field < type->fields + type->n_fields; field++) {
		const bool is_choice = field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF;
		const uint64_t bits =
			full ? UINT64_MAX : random_next(&seed) >> random_next(&seed) % 64;
		void *value = message + field->offset;

		if (is_choice ? field->id != payload : !full && random_next(&seed) % 3 == 0)
			continue;
		if (is_choice)
			*(uint32_t *)(message + field->quantifier_offset) = payload;
		if (field->type == PROTOBUF_C_TYPE_MESSAGE)
			*(void **)value = random_message(arena, field->descriptor, 0, full);
		else if (field->type == PROTOBUF_C_TYPE_DOUBLE)
			*(double *)value = bits % 7 ? random_normal(&seed) : NAN;
		else if (field->type == PROTOBUF_C_TYPE_FLOAT)
			*(float *)value = (float)random_normal(&seed);
		else if (field->type == PROTOBUF_C_TYPE_BOOL || field->type == PROTOBUF_C_TYPE_ENUM)
			*(int *)value = 1;
		else if (field->type == PROTOBUF_C_TYPE_UINT32)
			*(uint32_t *)value = (uint32_t)bits;
		else
			*(uint64_t *)value = bits;
	}
	return message;
}

TEST(the_quick_encoder_agrees_with_protobuf_c)
{
	static const unsigned payloads[] = { PB__EVENT__PAYLOAD_SPOT,
		                             PB__EVENT__PAYLOAD_ORIENTATION,
		                             PB__EVENT__PAYLOAD_TRAJECTORY,
		                             PB__EVENT__PAYLOAD_RAW_HEAD,
		                             PB__EVENT__PAYLOAD_RAW_WHEEL };

	for (int i = 0; i < 2000; i++) {
		struct arena arena = { 0 };
		const Pb__Event *event =
			random_message(&arena, &pb__event__descriptor, payloads[i % 5], i < 5);
		const ProtobufCBinaryData wanted = arena_pack(&arena, &event->base);
		uint8_t bytes[QUICK_EVENT_MAX];

		assert_int_equal(quick_pack(event, bytes), wanted.len);
		assert_memory_equal(bytes, wanted.data, wanted.len);
		arena_clear(&arena);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_quick_encoder_agrees_with_protobuf_c),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
