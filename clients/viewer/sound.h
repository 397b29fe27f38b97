#pragma once

#include "sensord.pb-c.h"

/* Returns at once. Go rises, back falls, and done is two short notes. */
void sound_play(Pb__Sound sound);
