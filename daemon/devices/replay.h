/* Plays a sample table once, as the wheel if it has ticks and else as the head. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/devices/device.h"

struct replay;

/* Reads the whole table first, so that a bad one is refused at the start. */
struct replay *replay_new(sd_event *loop, const char *path, double speed, struct device *head,
                          struct device *wheel, struct problem *problem);
void replay_free(struct replay **replay);

struct device *replay_device(const struct replay *replay);

/* Only the first call has any effect. */
void replay_start(struct replay *replay);
