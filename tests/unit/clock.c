#include "daemon/devices/clock.h"

#include "proto/common/now.h"
#include "proto/common/random.h"
#include "tests/support/check.h"

/* Returns the worst error in ms from `settle_s` on. The host stalls now and then. */
static double run(struct device_clock *clock, double drift_ppm, double start_s, double settle_s,
                  double end_s, uint32_t *clock_us)
{
	uint64_t random = 7;
	int64_t arrival_ns = 0, last_ns = 0;
	double worst_ms = 0;

	for (int i = 0; start_s + i * 0.005 < end_s; i++, *clock_us += 5000) {
		const double true_s = start_s + i * 0.005 / (1 + drift_ppm * 1e-6);
		const double late_s = i % 4000 == 3999 ? 0.4 : random_between(&random, 0, 0.002);
		const int64_t due_ns = (int64_t)((true_s + late_s) * NS_PER_S);

		arrival_ns = due_ns > arrival_ns ? due_ns : arrival_ns + 1000;

		const int64_t host_ns = device_clock_map(clock, *clock_us, arrival_ns);

		CHECK(host_ns > last_ns && host_ns <= arrival_ns);
		last_ns = host_ns;
		if (true_s > settle_s)
			worst_ms =
				fmax(worst_ms, fabs((double)host_ns / NS_PER_MS - 1000 * true_s));
	}
	return worst_ms;
}

TEST(follows_fast_and_slow_crystals_through_wrap_around)
{
	for (int drift_ppm = -5000; drift_ppm <= 5000; drift_ppm += 2500) {
		struct device_clock clock = { 0 };
		uint32_t clock_us = UINT32_MAX - 20000000;

		CHECK_BELOW(run(&clock, drift_ppm, 100, 110, 5000, &clock_us), 0.3);
		CHECK_NEAR(-1e6 * clock.slope, drift_ppm, 40);
	}
}

TEST(catches_up_after_the_device_stood_still)
{
	struct device_clock clock = { 0 };
	uint32_t clock_us = 0;

	run(&clock, 100, 100, 0, 160, &clock_us);
	CHECK_BELOW(run(&clock, 100, 200, 205, 260, &clock_us), 0.5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(follows_fast_and_slow_crystals_through_wrap_around),
		cmocka_unit_test(catches_up_after_the_device_stood_still),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
