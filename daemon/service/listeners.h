/* What the service does when a device begins, sends a sample or changes. Their data is the service.
 */
#pragma once

#include "daemon/devices/simulation.h"

extern const struct device_listener head_listener, wheel_listener;
cue_source service_cue;
