/* Makes seconds in order out of whatever clock an app has written. */
#include "clients/files/phone/series.h"
#include "daemon/core/gait/signal.h"
#include "proto/common/array.h"

#define DAY_S 86400.0
/* From 2001 to 2100. */
#define EPOCH_MIN_S 1e9
#define EPOCH_MAX_S 4.1e9
/* Going back by more than this is a new start, and not two rows in the wrong order. */
#define RESTART_S 0.5
#define COARSE_S 1.5

enum {
	STRAYS_MAX = 3
};

#define SAMPLE(samples, i) g_array_index(samples, struct timed, i)

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

double median_of(GArray *values)
{
	g_array_sort(values, compare);
	return values->len ? g_array_index(values, double, values->len / 2) : NAN;
}

static bool is_same(const struct timed *a, const struct timed *b)
{
	return a->t_s == b->t_s && vec3_distance(a->value, b->value) == 0;
}

/* Without rows that repeat, and without the zeros that some apps write before the sensor has
 * spoken. */
static GArray *collect(const struct series *series, int clock)
{
	GArray *samples = g_array_new(false, false, sizeof(struct timed));

	for (guint i = 0; i < series->readings->len; i++) {
		const struct reading *reading = &g_array_index(series->readings, struct reading, i);
		const struct timed sample = { reading->clocks[clock],
			                      { reading->x, reading->y, reading->z } };

		if (isfinite(sample.t_s) &&
		    (samples->len ? !is_same(&sample, &SAMPLE(samples, samples->len - 1))
		                  : !vec3_within(sample.value, 0)))
			g_array_append_val(samples, sample);
	}
	return samples;
}

/* The usual step of the clock when it moves, and the share of rows in which it does. */
static double tick_of(GArray *samples, double *moving)
{
	g_autoptr(GArray) steps = g_array_new(false, false, sizeof(double));

	for (guint i = 1; i < samples->len; i++) {
		const double step = SAMPLE(samples, i).t_s - SAMPLE(samples, i - 1).t_s;

		if (step != 0)
			g_array_append_val(steps, step);
	}
	*moving = samples->len > 1 ? (double)steps->len / (samples->len - 1) : 0;
	return median_of(steps);
}

/* 0 if it cannot be told. */
static double guess_factor(double stamp, double step, struct timeline *timeline)
{
	static const struct {
		double factor;
		const char *sentence;
	} units[] = { { 1, "Time is taken to be in seconds." },
		      { 1e-3, "Time is taken to be in milliseconds." },
		      { 1e-6, "Time is taken to be in microseconds." },
		      { 1e-9, "Time is taken to be in nanoseconds." },
		      { DAY_S, "Time is taken to be in a spreadsheet's days." } };

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		const double step_s = step * units[i].factor, stamp_s = stamp * units[i].factor;

		/* A step of exactly one may as well count rows. */
		if ((step_s > 0.0011 && step_s < 0.9) ||
		    (stamp_s > EPOCH_MIN_S && stamp_s < EPOCH_MAX_S && step_s > 1e-4 &&
		     step_s < 100)) {
			g_ptr_array_add(timeline->assumed, (char *)units[i].sentence);
			return units[i].factor;
		}
	}
	return 0;
}

static void drop_glitches(GArray *samples)
{
	guint kept = samples->len > 0;

	for (guint i = 1; i < samples->len; i++) {
		const double before_s = SAMPLE(samples, kept - 1).t_s;

		if (i + 1 == samples->len || fabs(SAMPLE(samples, i).t_s - before_s) <= COARSE_S ||
		    fabs(SAMPLE(samples, i + 1).t_s - before_s) > COARSE_S)
			SAMPLE(samples, kept++) = SAMPLE(samples, i);
	}
	g_array_set_size(samples, kept);
}

/* A few rows at either end that are far from all the others are stale. */
static void drop_strays(GArray *samples)
{
	for (guint i = MIN(STRAYS_MAX, samples->len / 4); i > 0; i--)
		if (fabs(SAMPLE(samples, i).t_s - SAMPLE(samples, i - 1).t_s) > COARSE_S) {
			g_array_remove_range(samples, 0, i);
			break;
		}
	for (guint i = samples->len - MIN(STRAYS_MAX, samples->len / 4); i < samples->len; i++)
		if (fabs(SAMPLE(samples, i).t_s - SAMPLE(samples, i - 1).t_s) > COARSE_S)
			g_array_set_size(samples, i);
}

static void join_restarts(struct timeline *timeline, double step_s)
{
	GArray *samples = timeline->samples;
	double offset_s = 0;

	for (guint i = 1; i < samples->len; i++) {
		const double back_s =
			SAMPLE(samples, i - 1).t_s - (SAMPLE(samples, i).t_s + offset_s);
		/* A time of day wraps at midnight, and a spreadsheet's mm:ss on the hour. */
		const double wrap_s = fabs(back_s - DAY_S) < COARSE_S  ? DAY_S
		                      : fabs(back_s - 3600) < COARSE_S ? 3600
		                                                       : 0;

		if (back_s > RESTART_S)
			offset_s += wrap_s > 0 ? wrap_s : back_s + step_s;
		SAMPLE(samples, i).t_s += offset_s;
		if (back_s > RESTART_S && wrap_s == 0)
			g_array_append_val(timeline->breaks_s, SAMPLE(samples, i).t_s);
	}
	if (timeline->breaks_s->len > 0)
		g_ptr_array_add(timeline->assumed, "The clock starts again; the parts are put end "
		                                   "to end, and no bout spans two.");
}

/* Rows that share a stamp are spread over the time to the next. */
static void spread_out(GArray *samples, double tick_s)
{
	for (guint first = 0, end = 1; first < samples->len; end++) {
		if (end < samples->len && SAMPLE(samples, end).t_s == SAMPLE(samples, first).t_s)
			continue;

		const double span_s =
			end < samples->len ? SAMPLE(samples, end).t_s - SAMPLE(samples, first).t_s
					   : tick_s;

		for (guint i = first + 1; i < end; i++)
			SAMPLE(samples, i).t_s +=
				fmin(span_s, 1.5 * tick_s) * (i - first) / (end - first);
		first = end;
	}
}

static void put_in_order(GArray *samples)
{
	guint kept = 0;

	g_array_sort(samples, compare);
	for (guint i = 0; i < samples->len; i++)
		if (kept == 0 || !is_same(&SAMPLE(samples, i), &SAMPLE(samples, kept - 1)))
			SAMPLE(samples, kept++) = SAMPLE(samples, i);
	g_array_set_size(samples, kept);
}

/* The first clock that moves with most rows, or else the one that moves most. */
static int choose_clock(const struct series *series)
{
	double most = -1;
	int best = 0;

	for (int clock = 0; clock < series->clock_count && series->clock_count > 1 && most < 0.5;
	     clock++) {
		g_autoptr(GArray) samples = collect(series, clock);
		double moving;

		tick_of(samples, &moving);
		moving *= (double)samples->len / series->readings->len;
		best = moving > most ? clock : best;
		most = fmax(most, moving);
	}
	return best;
}

static double epoch_of(const struct series *series)
{
	const struct reading *middle = &g_array_index(series->readings, struct reading,
	                                              MIN(STRAYS_MAX, series->readings->len - 1));

	for (int clock = 0; clock < series->clock_count; clock++)
		for (int power = 0; power <= 9; power += 3)
			if (middle->clocks[clock] / pow(10, power) > EPOCH_MIN_S &&
			    middle->clocks[clock] / pow(10, power) < EPOCH_MAX_S &&
			    series->clock_factors[clock] != 1)
				return middle->clocks[clock] / pow(10, power);
	return 0;
}

bool timeline_of(const struct series *series, struct timeline *timeline, struct problem *problem)
{
	const int clock = choose_clock(series);
	GArray *samples = collect(series, clock);
	double moving;

	*timeline = (struct timeline){ samples, g_array_new(false, false, sizeof(double)),
		                       epoch_of(series), g_ptr_array_new() };
	if (samples->len < 2)
		return problem_set(problem, "fewer than two rows have a time and an acceleration");
	/* Also a table that was sorted with the newest row first. */
	if (series->shuffled || tick_of(samples, &moving) < 0)
		put_in_order(samples);

	const double tick = tick_of(samples, &moving);
	const double factor =
		series->clock_factors[clock] > 0
			? series->clock_factors[clock]
			: guess_factor(SAMPLE(samples, samples->len / 2).t_s, tick, timeline);

	if (isnan(tick) || (tick * factor > COARSE_S && moving < 0.5))
		return problem_set(problem,
		                   "its times hardly change from row to row; a spreadsheet may "
		                   "have rounded them, so use the app's own file");
	if (factor == 0)
		return problem_set(problem,
		                   "the unit of time cannot be told from steps of %g; name it in "
		                   "the heading, as t (ms)",
		                   tick);
	for (guint i = 0; i < samples->len; i++)
		SAMPLE(samples, i).t_s *= factor;
	if (tick * factor < COARSE_S) {
		drop_glitches(samples);
		drop_strays(samples);
	}
	join_restarts(timeline, tick * factor);
	put_in_order(samples);
	spread_out(samples, tick * factor);
	if (moving < 0.5)
		g_ptr_array_add(timeline->assumed,
		                "Rows that share a time are spread evenly up to the next.");
	return true;
}

void timeline_clear(struct timeline *timeline)
{
	g_clear_pointer(&timeline->samples, g_array_unref);
	g_clear_pointer(&timeline->breaks_s, g_array_unref);
	g_clear_pointer(&timeline->assumed, g_ptr_array_unref);
}
