/* Screens as messages, and back. */
#pragma once

#include "daemon/core/calibration/screen_fit.h"
#include "daemon/core/messages/values.h"

/* Without its name, and whether it is stale. */
Pb__Screen *screen_new(struct arena *arena, const struct screen *screen);

Pb__ScreenFit *screen_fit_new(struct arena *arena, const struct screen *screen);

/* False if it is incomplete. */
bool screen_fit_value(const Pb__ScreenFit *message, struct screen *screen);

struct screen_size screen_size_value(const Pb__ScreenSize *message);
