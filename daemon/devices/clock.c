#include "daemon/devices/clock.h"

#include <string.h>

#include "daemon/core/motion/smooth.h"
#include "proto/common/now.h"

/* A ceramic resonator is good to 0.5 %. */
#define SLOPE_MAX 0.01
#define WINDOW_NS NS_PER_S
/* Being this far off for two windows means that one of the clocks stood still. */
#define STEP_NS (100 * NS_PER_MS)

static int64_t above_line_ns(const struct device_clock *clock, struct clock_point point)
{
	return point.offset_ns - clock->anchor.offset_ns -
	       (int64_t)(clock->slope * (double)(point.device_ns - clock->anchor.device_ns));
}

static struct clock_point lowest(const struct device_clock *clock, int first, int end)
{
	struct clock_point best = clock->windows[first];

	for (int i = first + 1; i < end; i++)
		if (above_line_ns(clock, clock->windows[i]) < above_line_ns(clock, best))
			best = clock->windows[i];
	return best;
}

static void end_window(struct device_clock *clock)
{
	struct clock_point *windows = clock->windows;
	int *count = &clock->window_count;

	if (*count > 0 && above_line_ns(clock, clock->quickest) > STEP_NS &&
	    above_line_ns(clock, windows[*count - 1]) > STEP_NS)
		*count = 0;
	if (*count == CLOCK_WINDOWS)
		memmove(windows, windows + 1, (size_t)-- * count * sizeof(*windows));
	windows[(*count)++] = clock->quickest;

	const int third = (*count + 2) / 3;
	const struct clock_point early = lowest(clock, 0, third),
				 late = lowest(clock, *count - third, *count);
	const double span_ns = (double)(late.device_ns - early.device_ns);

	if (above_line_ns(clock, clock->quickest) > STEP_NS && *count > 1)
		return;
	if (span_ns >= WINDOW_NS)
		clock->slope = clamp((double)(late.offset_ns - early.offset_ns) / span_ns,
		                     -SLOPE_MAX, SLOPE_MAX);
	clock->anchor = late;
}

int64_t device_clock_map(struct device_clock *clock, uint32_t clock_us, int64_t arrival_ns)
{
	clock->device_ns +=
		NS_PER_US * (clock->started ? (int64_t)(int32_t)(clock_us - clock->last_us)
	                                    : (int64_t)clock_us);
	clock->last_us = clock_us;

	const struct clock_point point = { clock->device_ns, arrival_ns - clock->device_ns };
	const bool window_over =
		clock->started && point.device_ns - clock->window_start_ns >= WINDOW_NS;

	if (window_over)
		end_window(clock);
	if (window_over || !clock->started)
		clock->window_start_ns = point.device_ns;
	if (window_over || !clock->started ||
	    above_line_ns(clock, point) < above_line_ns(clock, clock->quickest))
		clock->quickest = point;
	if (!clock->started || above_line_ns(clock, point) < 0)
		clock->anchor = point;
	clock->started = true;

	const int64_t host_ns = arrival_ns - above_line_ns(clock, point);

	clock->host_ns = host_ns > clock->host_ns ? host_ns : clock->host_ns + 1;
	return clock->host_ns;
}
