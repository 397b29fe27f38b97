#include "daemon/core/gait/bouts.h"

#include "daemon/core/gait/rhythm.h"
#include "daemon/core/motion/smooth.h"
#include "proto/common/sample.h"

/* All lengths of time are in steps. */
#define WAVELET_SD 0.4
/* A step, and a firm one, of which a walk has several; at 100 steps a minute. Slower is gentler. */
#define STEP_MS2 0.2
#define WALK_MS2 0.45
#define GENTLER_POWER 1.1
#define SHARE_OF_NEIGHBOURS 0.15
#define PAUSE_MAX 2.6
#define SPACING_MIN 0.65
#define STEPS_MIN 4
/* Within a second, which lengthens with a slower walk. */
#define LEAN_MAX_DEG 10.0
#define LEAN_LONGER_POWER 0.7
#define BEFORE 0.5
#define AFTER 0.5
#define STRIKE_SD 0.06
#define STRIKE_BEFORE 0.3
#define STRIKE_AFTER 0.05

enum {
	WAVELET_POINTS = 512
};

struct peak {
	size_t at;
	/* Its height is scaled to what it would be at 100 steps a minute. */
	double period, height_ms2;
};

/* The bounce, through a filter that follows the step rate. A sine at that rate keeps its size. */
static double *step_wave(struct arena *arena, const struct run *run, const double *periods)
{
	const double reach = 3.5 * WAVELET_SD, leak = exp(-2 * square(M_PI * WAVELET_SD));
	double *wave = arena_array(arena, run->count, sizeof(double)), bell[WAVELET_POINTS + 1],
	       wavelet[WAVELET_POINTS + 1];

	for (int i = 0; i <= WAVELET_POINTS; i++) {
		bell[i] = exp(-square(reach * i / WAVELET_POINTS / WAVELET_SD) / 2);
		wavelet[i] = bell[i] * (cos(2 * M_PI * reach * i / WAVELET_POINTS) - leak);
	}
	for (size_t i = 0; i < run->count; i++) {
		const size_t half = (size_t)(reach * periods[i]),
			     end = i + half < run->count ? i + half + 1 : run->count;
		const double points_per_sample = WAVELET_POINTS / (reach * periods[i]);
		double sum = 0, weights = 0, level = 0, bells = 0;

		for (size_t j = i > half ? i - half : 0; j < end; j++) {
			const int point = (int)(fabs((double)j - (double)i) * points_per_sample);

			sum += wavelet[point] * run->bounce_ms2[j];
			weights += wavelet[point];
			level += bell[point] * run->bounce_ms2[j];
			bells += bell[point];
		}
		wave[i] = (sum - weights * level / bells) * 2 / bells;
	}
	return wave;
}

static size_t within(const struct run *run, double at)
{
	return (size_t)clamp(round(at), 0, (double)run->count - 1);
}

/* Against 100 steps a minute, and 1 for anything faster. */
static double slowness(double period)
{
	return fmax(period / (0.6 * GAIT_RATE_HZ), 1);
}

/* Sitting down or bending over bounces too, but it also tips the trunk. */
static bool is_upright(const struct run *run, const struct peak *peak)
{
	const double half = GAIT_RATE_HZ / 2 * pow(slowness(peak->period), LEAN_LONGER_POWER);

	return vec3_angle_rad(run->up[within(run, (double)peak->at - half)],
	                      run->up[within(run, (double)peak->at + half)]) <
	       LEAN_MAX_DEG * RAD_PER_DEG;
}

static size_t find_peaks(const struct run *run, const double *periods, const double *wave,
                         struct peak *peaks)
{
	size_t count = 0;

	for (size_t i = 1; i + 1 < run->count; i++) {
		if (wave[i] <= wave[i - 1] || wave[i] < wave[i + 1])
			continue;

		const struct peak peak = { i, periods[i],
			                   wave[i] * pow(slowness(periods[i]), GENTLER_POWER) };

		if (peak.height_ms2 < STEP_MS2 || !is_upright(run, &peak))
			continue;
		if (count == 0 || (double)(i - peaks[count - 1].at) > SPACING_MIN * peak.period)
			peaks[count++] = peak;
		else if (peak.height_ms2 > peaks[count - 1].height_ms2)
			peaks[count - 1] = peak;
	}
	return count;
}

static double rise_at(const struct run *run, size_t at, double sd)
{
	double sum = 0;

	for (int i = 1; i <= (int)(3 * sd) + 1; i++)
		sum += i * exp(-square(i / sd) / 2) *
		       (run->bounce_ms2[within(run, (double)at + i)] -
		        run->bounce_ms2[within(run, (double)at - i)]);
	return sum;
}

/* The foot lands where the bounce rises most steeply, shortly before its peak. */
static double strike_of(const struct run *run, const struct peak *peak)
{
	const double sd = fmax(STRIKE_SD * peak->period, 1);
	size_t best = within(run, (double)peak->at - STRIKE_BEFORE * peak->period);
	double steepest = -INFINITY;

	for (size_t i = best; i <= within(run, (double)peak->at + STRIKE_AFTER * peak->period);
	     i++) {
		const double rise = rise_at(run, i, sd);

		best = rise > steepest ? i : best;
		steepest = fmax(steepest, rise);
	}
	return fmax((double)best + peak_offset(rise_at(run, within(run, (double)best - 1), sd),
	                                       steepest, rise_at(run, best + 1, sd)),
	            0);
}

void bout_add(struct arena *arena, struct bout_list *bouts, struct bout bout)
{
	bouts->items = arena_grow(arena, bouts->items, bouts->count, &bouts->room, sizeof(bout));
	bouts->items[bouts->count++] = bout;
}

static void judge(struct arena *arena, const struct run *run, const struct peak *peaks,
                  size_t count, struct bout_list *bouts)
{
	size_t firm = 0;

	/* The filter rings before the first step and after the last. */
	for (; count > 2 && peaks[0].height_ms2 < SHARE_OF_NEIGHBOURS * fmax(peaks[1].height_ms2,
	                                                                     peaks[2].height_ms2);
	     count--)
		peaks++;
	while (count > 2 && peaks[count - 1].height_ms2 <
	                            SHARE_OF_NEIGHBOURS * fmax(peaks[count - 2].height_ms2,
	                                                       peaks[count - 3].height_ms2))
		count--;
	for (size_t i = 0; i < count; i++)
		firm += peaks[i].height_ms2 > WALK_MS2;
	if ((double)firm < STEPS_MIN)
		return;

	double *steps = arena_array(arena, count, sizeof(double));

	for (size_t i = 0; i < count; i++)
		steps[i] = strike_of(run, &peaks[i]);
	bout_add(
		arena, bouts,
		(struct bout){
			fmax(steps[0] - BEFORE * peaks[0].period,
	                     bouts->count ? fmin(bouts->items[bouts->count - 1].end, steps[0]) : 0),
			fmin(steps[count - 1] + AFTER * peaks[count - 1].period,
	                     (double)run->count - 1),
			steps, count });
}

struct bout_list bouts_of(struct arena *arena, const struct run *run)
{
	const double *periods = rhythm_of(arena, run);
	struct peak *peaks = arena_array(arena, run->count / 2 + 1, sizeof(*peaks));
	const size_t count = find_peaks(run, periods, step_wave(arena, run, periods), peaks);
	struct bout_list bouts = { 0 };

	for (size_t first = 0, end = 1; first < count; end++) {
		if (end < count &&
		    (double)(peaks[end].at - peaks[end - 1].at) <
		            PAUSE_MAX * fmin(peaks[end].period, peaks[end - 1].period))
			continue;
		judge(arena, run, peaks + first, end - first, &bouts);
		first = end;
	}
	return bouts;
}
