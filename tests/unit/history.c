#include "daemon/service/history.h"

#include <string.h>

#include "proto/common/now.h"
#include "proto/common/random.h"
#include "tests/support/check.h"

struct seen {
	uint64_t first, last;
};

static size_t size_of(uint64_t sequence)
{
	return sequence % 997 ? 1 + sequence % 200 : 40000;
}

static bool verify(void *data, uint64_t sequence, const uint8_t *event, size_t size)
{
	struct seen *seen = data;

	CHECK(size == size_of(sequence) && event[0] == (uint8_t)sequence &&
	      event[size - 1] == event[0]);
	CHECK(!seen->first || sequence == seen->last + 1);
	*seen = (struct seen){ seen->first ? seen->first : sequence, sequence };
	return true;
}

TEST(gives_back_the_last_two_minutes_however_packing_keeps_up)
{
	for (uint64_t random = 1, packing = 0; packing < 3; packing++) {
		struct history history = { 0 };
		struct seen all = { 0 }, end = { 0 };
		const uint64_t count = 60000, kept = HISTORY_S * 200;

		for (uint64_t sequence = 1; sequence <= count; sequence++) {
			memset(history_add(&history, size_of(sequence),
			                   (int64_t)sequence * 5 * NS_PER_MS),
			       (uint8_t)sequence, size_of(sequence));
			if (packing == 2 || (packing == 1 && random_next(&random) % 200 == 0))
				history_pack(&history);
		}
		history_read(&history, 0, verify, &all);
		history_read(&history, count - 1234, verify, &end);
		CHECK(all.last == count && all.first <= count - kept &&
		      all.first > count - kept - 500);
		CHECK(end.first == count - 1234 && end.last == count);
		CHECK(packing < 2 || history.bytes < kept * 30);
		history_clear(&history);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(gives_back_the_last_two_minutes_however_packing_keeps_up),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
