/* sd-event timers in the daemon's own terms: monotonic nanoseconds, and no slack. */
#pragma once

#include <systemd/sd-event.h>

#include "proto/common/now.h"

/* It starts unset. Returns 0 or -errno. */
static inline int timer_new(sd_event *loop, sd_event_source **timer,
                            sd_event_time_handler_t handler, void *data)
{
	const int error = sd_event_add_time(loop, timer, CLOCK_MONOTONIC, 0, 1, handler, data);

	return error < 0 ? error : sd_event_source_set_enabled(*timer, SD_EVENT_OFF);
}

static inline void timer_set(sd_event_source *timer, int64_t time_ns)
{
	sd_event_source_set_time(timer, (uint64_t)((time_ns + NS_PER_US - 1) / NS_PER_US));
	sd_event_source_set_enabled(timer, SD_EVENT_ONESHOT);
}
