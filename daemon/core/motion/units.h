/* The one place where a device's counts become units. */
#pragma once

#include "proto/common/sample.h"
#include "proto/wire/messages.h"

/* Sets everything but the time, and flags what is saturated. */
void units_convert(const struct wire_hello *hello, const struct wire_sample *counts,
                   struct sample *sample);
