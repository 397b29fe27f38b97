#include "daemon/core/exam/scores.h"

#include <math.h>
#include <string.h>

void score_add(struct scores *scores, const char *name, double value)
{
	if (!isfinite(value))
		return;

	Pb__Score *score = ARENA_NEW(scores->arena, score);

	score->part = (char *)(scores->part ? scores->part : "");
	score->name = (char *)name;
	score->value = value;
	scores->items = arena_grow(scores->arena, scores->items, scores->count, &scores->room,
	                           sizeof(void *));
	scores->items[scores->count++] = score;
}

double score_find(Pb__Score *const *items, size_t count, const char *part, const char *name)
{
	for (size_t i = 0; i < count; i++)
		if (strcmp(items[i]->name, name) == 0 &&
		    (!part || strcmp(items[i]->part, part) == 0))
			return items[i]->value;
	return NAN;
}

char *score_key(struct arena *arena, const Pb__Score *score)
{
	return arena_printf(arena, "%s%s%s", score->part, *score->part ? "." : "", score->name);
}

void tally_add(struct tally *tally, double value)
{
	const double step = value - tally->mean;

	if (!isfinite(value))
		return;
	tally->count++;
	tally->mean += step / tally->count;
	tally->squares += step * (value - tally->mean);
}

double tally_mean(const struct tally *tally)
{
	return tally->count > 0 ? tally->mean : NAN;
}

double tally_sd(const struct tally *tally)
{
	return tally->count > 1 ? sqrt(tally->squares / (tally->count - 1)) : NAN;
}
