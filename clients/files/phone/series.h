/* Inside the phone reader: what was found in an export, before a walk is made of it. */
#pragma once

#include <glib.h>

#include "clients/files/phone/phone.h"
#include "proto/common/vec3.h"

/* Those of use come last, the best at the end. */
enum role {
	ROLE_OTHER,
	ROLE_GRAVITY,
	/* Three axes of who knows what. */
	ROLE_BARE,
	ROLE_LINEAR,
	/* Acceleration, with or without gravity. */
	ROLE_ACCEL,
	ROLE_TOTAL,
	ROLES
};

enum {
	CLOCKS_MAX = 3
};

struct reading {
	/* As the file has them; NaN where it has none. */
	double clocks[CLOCKS_MAX];
	float x, y, z;
};

struct series {
	/* NULL if the export has none of this role. */
	GArray *readings;
	/* To m/s² and to seconds; 0 where the file does not say. The likeliest clock comes first.
	 */
	double factor, clock_factors[CLOCKS_MAX];
	int clock_count;
	/* Messages may have overtaken each other. */
	bool shuffled;
	/* A second series of the same role. */
	bool has_rival;
	const char *app;
	/* Cells with digits that are no number, and the last of them. */
	size_t garbled;
	char garbled_text[24];
};

struct findings {
	const struct phone_options *options;
	size_t unpacked;
	struct series series[ROLES];
	/* phyphox's clock stands still in a pause. */
	GArray *pauses_s;
	bool simulated;
	/* Why the most promising part was of no use. */
	struct problem miss;
};

/* What the name of a sensor, column or file says, in any letter case. */
enum role role_of_name(const char *name);
/* NULL if there is one already, and then it has a rival. */
struct series *series_begin(struct findings *findings, enum role role, const char *app);
bool series_add(struct series *series, const struct reading *reading, struct problem *problem);

/* These fail only on damage or a limit. `name` is the file's. */
bool read_workbook(struct findings *findings, const char *path, struct problem *problem);
bool read_text(struct findings *findings, const char *path, const char *name,
               struct problem *problem);
bool read_json(struct findings *findings, const char *text, const char *name,
               struct problem *problem);
bool count_unpacked(struct findings *findings, size_t bytes, struct problem *problem);

struct timed {
	double t_s;
	struct vec3 value;
};

struct timeline {
	/* Of struct timed, in order, and of the times at which the clock had started again. */
	GArray *samples, *breaks_s;
	/* 0 if the clock is not the calendar's. */
	double epoch_s;
	/* Of the sentences that say what was assumed. */
	GPtrArray *assumed;
};

/* Clear it either way. */
bool timeline_of(const struct series *series, struct timeline *timeline, struct problem *problem);
void timeline_clear(struct timeline *timeline);
double median_of(GArray *values);

Pb__Walk *walk_of(struct arena *arena, const struct findings *findings, struct problem *problem);
