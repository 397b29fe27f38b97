/* Reasons to read a trial with care. sensord.proto explains each, under Trial. */
#pragma once

#include "proto/message/arena.h"

enum trial_flag {
	FLAG_SATURATED = 1 << 0,
	FLAG_GAP = 1 << 1,
	FLAG_UNPLUGGED = 1 << 2,
	FLAG_UNFINISHED = 1 << 3,
	FLAG_TOO_SHORT = 1 << 4,
	FLAG_TOO_FAST = 1 << 5,
	FLAG_JERKY = 1 << 6,
	FLAG_DIMPLES_ASSUMED = 1 << 7,
	FLAG_SCREEN_ASSUMED = 1 << 8,
	FLAG_NO_WALKING = 1 << 9,
	FLAG_FEW_STEPS = 1 << 10,
	FLAG_VERTICAL_GUESSED = 1 << 11,
};

unsigned flags_of_quality(unsigned quality);
/* Returns their number. */
size_t flag_names(struct arena *arena, unsigned flags, char ***names);
