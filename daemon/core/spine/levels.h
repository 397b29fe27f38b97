/* Where the vertebrae lie along the skin of the back. */
#pragma once

enum {
	LEVEL_T1 = 0,
	LEVEL_T12 = 11,
	LEVEL_S1 = 17,
	LEVEL_COUNT
};

/* Of a sweep from C7 to the top of the anal crease, for when the dimples were not marked. */
#define DIMPLES_SHARE 0.875

struct spine_level {
	const char *name;
	/* Of the way from C7 to the sacral dimples (PSIS). */
	double share;
};

extern const struct spine_level spine_levels[LEVEL_COUNT];
