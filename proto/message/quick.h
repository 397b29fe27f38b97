/* Encodes the events that come with every sample, several times faster than protobuf-c's
 * reflection. */
#pragma once

#include "sensord.pb-c.h"

enum {
	QUICK_EVENT_MAX = 256
};

/* Gives the same bytes as pb__event__pack(), or 0 for an event of another topic. */
size_t quick_pack(const Pb__Event *event, uint8_t out[QUICK_EVENT_MAX]);
