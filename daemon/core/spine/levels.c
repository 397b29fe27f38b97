#include "daemon/core/spine/levels.h"

/* T4, T7, T10, L1 and L4 are from Ernst 2013, BMC Res Notes 6:58; the others lie between them. */
const struct spine_level spine_levels[LEVEL_COUNT] = {
	{ "T1", 0.052 },  { "T2", 0.105 },  { "T3", 0.158 }, { "T4", 0.21 },  { "T5", 0.27 },
	{ "T6", 0.33 },   { "T7", 0.39 },   { "T8", 0.44 },  { "T9", 0.491 }, { "T10", 0.541 },
	{ "T11", 0.597 }, { "T12", 0.653 }, { "L1", 0.709 }, { "L2", 0.76 },  { "L3", 0.81 },
	{ "L4", 0.861 },  { "L5", 0.907 },  { "S1", 0.954 },
};
