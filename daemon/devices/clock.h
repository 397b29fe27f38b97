/*
 * Maps a device's clock to the host's. A frame may arrive late but never early, so the truth is a
 * line that lies just under all the offsets seen; its slope is the drift.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
	CLOCK_WINDOWS = 32
};

/* Starts zeroed. */
struct device_clock {
	bool started;
	uint32_t last_us;
	/* The newest stamp, without wrap-around. */
	int64_t device_ns;
	int64_t host_ns;

	/* The quickest arrival of each second, oldest first, and of the present one. */
	struct clock_point {
		int64_t device_ns, offset_ns;
	} windows[CLOCK_WINDOWS], quickest, anchor;
	int window_count;
	int64_t window_start_ns;
	/* Of the offset, so negative for a fast device. */
	double slope;
};

/* Returns the stamp on the host's clock: it rises, and is not after the arrival. */
int64_t device_clock_map(struct device_clock *clock, uint32_t clock_us, int64_t arrival_ns);
