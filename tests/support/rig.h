/* The unmodified daemon under umockdev, and a client of it. */
#pragma once

#include <umockdev.h>

#include "clients/lib/messages.h"
#include "proto/common/now.h"
#include "tests/support/check.h"

#define RIG_PATIENCE_NS (20 * NS_PER_S)

struct rig {
	UMockdevTestbed *testbed;
	char *dir;
	GPid daemon;
	struct sensord *client;
	const Pb__Status *status;
};

/* cmocka fixtures. The second fails unless the daemon ends cleanly, which under ASan means no leak.
 */
int rig_setup(void **state);
int rig_teardown(void **state);

#define RIG_TEST(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

/* File permissions bind the daemon even when the tests run as root. */
void rig_start(struct rig *rig, const char *configuration);
void rig_stop(struct rig *rig);

/* Returns when the daemon has the subscription. */
void rig_subscribe(struct rig *rig, const char *topic);

/* NULL if none comes in time. */
const Pb__Event *rig_event(struct rig *rig, int timeout_ms);

/* Asks for the status, sets `status`, and returns true; fails the test after the deadline. */
bool rig_poll(struct rig *rig, int64_t deadline_ns, const char *waiting_for);

/* Runs the statement that follows until the condition holds, with `rig->status` fresh. */
#define RIG_UNTIL(rig, condition)                               \
	for (const int64_t end_ns = now_ns() + RIG_PATIENCE_NS; \
	     rig_poll(rig, end_ns, #condition) && !(condition);)
#define RIG_AWAIT(rig, condition) \
	RIG_UNTIL(rig, condition) \
	continue

/* Of the daemon's descriptors, those whose target starts like this. */
int rig_count_open(const struct rig *rig, const char *target);
