/* Lists of named results, which every kind of exam fills and every report reads. */
#pragma once

#include <stdbool.h>

#include "proto/message/arena.h"

/* Starts zeroed but for the arena. */
struct scores {
	struct arena *arena;
	/* Given to those added from now on; NULL for none. */
	const char *part;
	Pb__Score **items;
	size_t count, room;
};

/* The name must outlive the list. What could not be measured is NaN, and is left out. */
void score_add(struct scores *scores, const char *name, double value);
/* NaN if there is none. A NULL part stands for any. */
double score_find(Pb__Score *const *items, size_t count, const char *part, const char *name);
/* As "standing.kyphosis_deg", or the name alone. */
char *score_key(struct arena *arena, const Pb__Score *score);

/* Mean and spread, one value at a time. Starts zeroed. */
struct tally {
	double count, mean, squares;
};

void tally_add(struct tally *tally, double value);
/* NaN without a value. */
double tally_mean(const struct tally *tally);
/* With n - 1; NaN with fewer than two values. */
double tally_sd(const struct tally *tally);
