#include "daemon/core/exam/flags.h"

#include "proto/common/array.h"
#include "proto/common/sample.h"

unsigned flags_of_quality(unsigned quality)
{
	return (quality & QUALITY_SATURATED ? FLAG_SATURATED : 0) |
	       (quality & QUALITY_GAP ? FLAG_GAP : 0) |
	       (quality & QUALITY_TOO_FAST ? FLAG_TOO_FAST : 0);
}

size_t flag_names(struct arena *arena, unsigned flags, char ***names)
{
	static char *const all[] = {
		"saturated",      "gap",        "unplugged", "unfinished",
		"too_short",      "too_fast",   "jerky",     "dimples_assumed",
		"screen_assumed", "no_walking", "few_steps", "vertical_guessed"
	};
	size_t count = 0;

	*names = arena_array(arena, ARRAY_SIZE(all), sizeof(char *));
	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (flags >> i & 1)
			(*names)[count++] = all[i];
	return count;
}
