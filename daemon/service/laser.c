#include "daemon/service/laser.h"

#include "daemon/devices/timer.h"

#define LEASE_NS (900 * NS_PER_MS)
#define REFRESH_NS (WIRE_LASER_HOLD_MS * NS_PER_MS / 3)

static bool refresh(struct laser *laser, int64_t time_ns)
{
	timer_set(laser->timer,
	          time_ns + REFRESH_NS < laser->until_ns ? time_ns + REFRESH_NS : laser->until_ns);
	return device_command(laser->head, WIRE_COMMAND_LASER, 1);
}

static int on_time(sd_event_source *timer, uint64_t time_us, void *data)
{
	struct laser *laser = data;
	const int64_t time_ns = now_ns();

	(void)timer;
	(void)time_us;
	if (time_ns < laser->until_ns)
		refresh(laser, time_ns);
	else
		laser_off(laser);
	return 0;
}

bool laser_init(struct laser *laser, sd_event *loop, struct device *head)
{
	*laser = (struct laser){ .head = head };
	return timer_new(loop, &laser->timer, on_time, laser) >= 0;
}

void laser_close(struct laser *laser)
{
	laser_off(laser);
	laser->timer = sd_event_source_disable_unref(laser->timer);
}

bool laser_renew(struct laser *laser, struct problem *problem)
{
	const bool was_leased = laser->until_ns != 0;
	const int64_t time_ns = now_ns();

	laser->until_ns = time_ns + LEASE_NS;
	if (laser->head->greeted && (was_leased || refresh(laser, time_ns)))
		return true;
	laser_off(laser);
	return problem_set(problem, "there is no head sensor to switch the laser of");
}

void laser_off(struct laser *laser)
{
	if (!laser->until_ns)
		return;
	laser->until_ns = 0;
	sd_event_source_set_enabled(laser->timer, SD_EVENT_OFF);
	device_command(laser->head, WIRE_COMMAND_LASER, 0);
}
