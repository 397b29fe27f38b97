/* Rate limits: each key may spend a burst, which comes back over time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
	ALLOWANCE_KEYS = 1024
};

/* Starts zeroed but for the first two fields. Keys that share a place share their allowance. */
struct allowance {
	double burst, per_s;
	/* When each place's allowance is whole again. */
	int64_t whole_ns[ALLOWANCE_KEYS];
};

bool allowance_spend(struct allowance *allowance, const char *key);
