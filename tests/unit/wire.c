#include <zlib.h>

#include "proto/common/random.h"
#include "proto/wire/bytes.h"
#include "proto/wire/loss.h"
#include "proto/wire/messages.h"
#include "tests/support/check.h"

enum {
	FRAMES = 60,
	JUNK_MAX = 70
};

struct traffic {
	struct wire_frame frames[FRAMES];
	bool damaged[FRAMES];
	uint8_t bytes[FRAMES * (WIRE_FRAME_MAX + 1 + JUNK_MAX)];
	size_t size;
};

/* Rich in sync marks and plausible lengths, which is what misleads a decoder. */
static uint8_t nasty_byte(uint64_t *random)
{
	const uint8_t choices[] = { 0xa5, 0x5a, (uint8_t)(random_next(random) % 50),
		                    (uint8_t)random_next(random) };

	return choices[random_next(random) % 4];
}

static size_t damage(uint8_t *frame, size_t size, uint64_t *random)
{
	const size_t at = 3 + random_next(random) % (size - 7);

	switch (random_next(random) % 4) {
	case 0:
		frame[random_next(random) % size] ^= (uint8_t)(1 + random_next(random) % 255);
		return size;
	case 1:
		return at;
	case 2:
		memmove(frame + at, frame + at + 1, size - at - 1);
		return size - 1;
	default:
		memmove(frame + at + 1, frame + at, size - at);
		frame[at] ^= 0xff;
		return size + 1;
	}
}

static void make_traffic(struct traffic *traffic, uint64_t *random)
{
	traffic->size = 0;
	for (int i = 0; i < FRAMES; i++) {
		struct wire_frame *frame = &traffic->frames[i];
		uint8_t *at = traffic->bytes + traffic->size;

		*frame = (struct wire_frame){
			nasty_byte(random), (uint16_t)i, (uint32_t)random_next(random),
			(uint16_t)random_next(random),
			(uint8_t)(random_next(random) % (WIRE_PAYLOAD_MAX + 1))
		};
		for (int j = 0; j < frame->size; j++)
			frame->payload[j] = nasty_byte(random);

		const size_t size = wire_encode(frame, at);

		traffic->damaged[i] = random_next(random) % 3 == 0;
		traffic->size += traffic->damaged[i] ? damage(at, size, random) : size;
		for (uint64_t junk = random_next(random) % 4 ? 0 : random_next(random) % JUNK_MAX;
		     junk > 0; junk--)
			traffic->bytes[traffic->size++] = nasty_byte(random);
	}
}

static void expect(const struct traffic *traffic, int *next, const struct wire_frame *got)
{
	while (*next < FRAMES && traffic->damaged[*next])
		++*next;
	CHECK(*next < FRAMES);

	const struct wire_frame *sent = &traffic->frames[(*next)++];

	CHECK(got->sequence == sent->sequence && got->type == sent->type &&
	      got->size == sent->size);
	CHECK(got->clock_us == sent->clock_us && got->overflows == sent->overflows);
	assert_memory_equal(got->payload, sent->payload, sent->size);
}

TEST(every_undamaged_frame_is_decoded_however_the_bytes_are_split)
{
	static struct traffic traffic;

	for (uint64_t seed = 0; seed < 2000; seed++) {
		struct wire_decoder decoder = { 0 };
		struct wire_frame frame;
		uint64_t random = seed;
		size_t good_bytes = 0;
		int next = 0;

		make_traffic(&traffic, &random);
		for (size_t at = 0; at < traffic.size;) {
			const uint8_t *bytes = traffic.bytes + at;
			size_t size = 1 + random_next(&random) % (1 + seed % 200);

			size = size < traffic.size - at ? size : traffic.size - at;
			at += size;
			while (wire_decode(&decoder, &bytes, &size, &frame))
				expect(&traffic, &next, &frame);
		}
		while (wire_decode_rest(&decoder, &frame))
			expect(&traffic, &next, &frame);
		for (int i = 0; i < FRAMES; i++) {
			CHECK(i < next || traffic.damaged[i]);
			good_bytes +=
				traffic.damaged[i]
					? 0
					: WIRE_HEADER_SIZE + traffic.frames[i].size + WIRE_CRC_SIZE;
		}
		assert_int_equal(decoder.skipped_bytes, traffic.size - good_bytes);
	}
}

TEST(the_layout_is_as_documented)
{
	static const uint8_t wanted[] = { 0xa5, 0x5a, 20,   4, 2, 1, 6,    5,    4,    3,   8,
		                          7,    0xff, 0xff, 2, 0, 3, 0,    4,    0,    5,   0,
		                          6,    0,    0xc4, 9, 1, 1, 0xfe, 0xff, 0xff, 0xff };
	const struct wire_sample sample = { { -1, 2, 3 }, { 4, 5, 6 }, 2500, 1, 1, .ticks = -2 };
	struct wire_frame frame = { .sequence = 0x0102,
		                    .clock_us = 0x03040506,
		                    .overflows = 0x0708 };
	uint8_t bytes[WIRE_FRAME_MAX];
	const uint8_t *crc = bytes + sizeof(wanted);

	wire_pack_sample(&frame, WIRE_KIND_WHEEL, &sample);
	assert_int_equal(wire_encode(&frame, bytes), sizeof(wanted) + WIRE_CRC_SIZE);
	assert_memory_equal(bytes, wanted, sizeof(wanted));
	assert_int_equal(get_u32(&crc), crc32(0, wanted, sizeof(wanted)));
}

TEST(a_payload_may_grow_but_not_shrink)
{
	struct wire_hello hello = { .rate_hz = 190 };
	struct wire_frame frame = { 0 };

	wire_pack_hello(&frame, &hello);
	frame.size++;
	hello.rate_hz = 0;
	CHECK(wire_unpack_hello(&frame, &hello) && hello.rate_hz == 190);
	frame.size -= 2;
	CHECK(!wire_unpack_hello(&frame, &hello));
}

TEST(loss_is_split_by_where_it_happened_across_wrap_around)
{
	struct wire_ledger ledger = { 0 };

	wire_account(&ledger,
	             &(struct wire_frame){ WIRE_HEAD_SAMPLE, 65533, UINT32_MAX - 100, 65535 });

	struct wire_loss loss =
		wire_account(&ledger, &(struct wire_frame){ WIRE_HEAD_SAMPLE, 5, 40000, 2 });

	CHECK(loss.in_device == 3 && loss.in_transit == 4 && !loss.restarted);
	loss = wire_account(&ledger, &(struct wire_frame){ WIRE_HELLO, 0, 45000, 0 });
	CHECK(loss.restarted && loss.in_device == 0 && loss.in_transit == 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_undamaged_frame_is_decoded_however_the_bytes_are_split),
		cmocka_unit_test(the_layout_is_as_documented),
		cmocka_unit_test(a_payload_may_grow_but_not_shrink),
		cmocka_unit_test(loss_is_split_by_where_it_happened_across_wrap_around),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
