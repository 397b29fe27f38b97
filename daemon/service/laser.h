/*
 * The laser's lease. Two timeouts stand in a row: the daemon's puts the laser out when its client
 * stops asking, and the firmware's when the daemon does.
 */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/devices/device.h"

struct laser {
	struct device *head;
	sd_event_source *timer;
	/* 0 without a lease. */
	int64_t until_ns;
};

bool laser_init(struct laser *laser, sd_event *loop, struct device *head);
void laser_close(struct laser *laser);

bool laser_renew(struct laser *laser, struct problem *problem);
void laser_off(struct laser *laser);
