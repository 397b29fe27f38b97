#include "daemon/core/gait/signal.h"

#include "daemon/core/motion/smooth.h"

#define POSTURE_S 1.0
#define JOLT_S 0.05
#define JOLT_WEIGHT 1.5

void smooth_values(double *values, size_t count, size_t stride, double sd_samples)
{
	/* Three passes each way of a one-pole filter, whose variances add up. */
	const double variance = square(sd_samples) / 3,
		     share = (sqrt(1 + 2 * variance) - 1) / variance;
	const size_t edge = (size_t)fmin(ceil(sd_samples), (double)count);

	for (int pass = 0; pass < 6 && count > 0; pass++) {
		double *first = pass % 2 ? values + (count - 1) * stride : values, level = 0;
		const ptrdiff_t step = pass % 2 ? -(ptrdiff_t)stride : (ptrdiff_t)stride;

		for (ptrdiff_t i = 0; i < (ptrdiff_t)edge; i++)
			level += first[i * step] / (double)edge;
		for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++)
			first[i * step] = level += (first[i * step] - level) * share;
	}
}

double peak_offset(double before, double at, double after)
{
	const double bend = 2 * at - before - after;

	return bend > 0 ? clamp((after - before) / (2 * bend), -0.5, 0.5) : 0;
}

void spread_add(struct vec3 spread[3], struct vec3 a, struct vec3 b)
{
	for (int row = 0; row < 3; row++)
		spread[row] = vec3_add_scaled(vec3_add_scaled(spread[row], a, vec3_at(b, row) / 2),
		                              b, vec3_at(a, row) / 2);
}

struct vec3 spread_axis(const struct vec3 spread[3])
{
	/* The shift makes every eigenvalue positive, and squaring leaves only the greatest. */
	const double shift = vec3_norm((struct vec3){ vec3_norm(spread[0]), vec3_norm(spread[1]),
	                                              vec3_norm(spread[2]) }) +
	                     1e-30;
	struct vec3 rows[3] = { vec3_add_scaled(VEC3_X, spread[0], 1 / shift),
		                vec3_add_scaled(VEC3_Y, spread[1], 1 / shift),
		                vec3_add_scaled(VEC3_Z, spread[2], 1 / shift) };
	int longest = 0;

	for (int pass = 0; pass < 16; pass++) {
		const struct vec3 old[3] = { rows[0], rows[1], rows[2] };

		for (int row = 0; row < 3; row++) {
			rows[row] = vec3_scale(vec3_transform(old, old[row]),
			                       1 / square(old[0].x + old[1].y + old[2].z));
			longest = vec3_norm(rows[row]) > vec3_norm(rows[longest]) || row == 0
			                  ? row
			                  : longest;
		}
	}
	return vec3_unit(rows[longest]);
}

static struct vec3 sample_of(const Pb__Walk *walk, size_t i)
{
	return (struct vec3){ walk->x_ms2[i], walk->y_ms2[i], walk->z_ms2[i] };
}

static size_t end_of_run(const Pb__Walk *walk, size_t first)
{
	double break_s = INFINITY;
	size_t end = first + 1;

	for (size_t i = 0; i < walk->n_breaks_s; i++)
		if (walk->breaks_s[i] > walk->t_s[first])
			break_s = fmin(break_s, walk->breaks_s[i]);
	while (end < walk->n_t_s && walk->t_s[end] - walk->t_s[end - 1] <= GAIT_GAP_S &&
	       walk->t_s[end] < break_s)
		end++;
	return end;
}

/* Each value is the mean, over its period, of the straight lines between the samples. */
static void resample(struct run *run, const Pb__Walk *walk, size_t first, size_t end)
{
	for (size_t i = first + 1; i < end; i++) {
		const double from = (walk->t_s[i - 1] - run->start_s) * GAIT_RATE_HZ + 0.5,
			     to = (walk->t_s[i] - run->start_s) * GAIT_RATE_HZ + 0.5;

		for (size_t bin = (size_t)from; bin < run->count && (double)bin < to && to > from;
		     bin++) {
			const double low = fmax(from, (double)bin),
				     high = fmin(to, (double)bin + 1);

			run->accel_ms2[bin] =
				vec3_add_scaled(run->accel_ms2[bin],
			                        vec3_mix(sample_of(walk, i - 1), sample_of(walk, i),
			                                 ((low + high) / 2 - from) / (to - from)),
			                        high - low);
		}
	}
	run->accel_ms2[0] = sample_of(walk, first);
	run->accel_ms2[run->count - 1] = sample_of(walk, end - 1);
}

static struct vec3 *smoothed(struct arena *arena, const struct run *run, double sd_s)
{
	struct vec3 *values = arena_array(arena, run->count, sizeof(*values));

	for (size_t i = 0; i < run->count; i++)
		values[i] = run->accel_ms2[i];
	for (int axis = 0; axis < 3; axis++)
		smooth_values((double *)values + axis, run->count, 3, sd_s * GAIT_RATE_HZ);
	return values;
}

/* Without gravity, up is the way in which the trunk bounces most. Its peaks are sharper than its
 * troughs. */
static struct vec3 guess_up(struct arena *arena, const struct run *run)
{
	const struct vec3 *fast = smoothed(arena, run, 0.08), *slow = smoothed(arena, run, 0.25);
	struct vec3 spread[3] = { 0 };
	double skew = 0;

	for (size_t i = 0; i < run->count; i++)
		spread_add(spread, vec3_sub(fast[i], slow[i]), vec3_sub(fast[i], slow[i]));

	const struct vec3 axis = spread_axis(spread);

	for (size_t i = 0; i < run->count; i++)
		skew += pow(vec3_dot(vec3_sub(run->accel_ms2[i], slow[i]), axis), 3);
	return vec3_scale(axis, skew < 0 ? -1 : 1);
}

struct run run_next(struct arena *arena, const Pb__Walk *walk, size_t *next)
{
	const size_t first = *next, end = end_of_run(walk, first);
	struct run run = { walk->t_s[first],
		           (size_t)((walk->t_s[end - 1] - walk->t_s[first]) * GAIT_RATE_HZ + 0.5) +
		                   1 };

	*next = end;
	run.accel_ms2 = arena_array(arena, run.count, sizeof(*run.accel_ms2));
	run.vertical_ms2 = arena_array(arena, run.count, sizeof(double));
	run.bounce_ms2 = arena_array(arena, run.count, sizeof(double));

	resample(&run, walk, first, end);
	run.up = smoothed(arena, &run, POSTURE_S);

	const struct vec3 *calm_ms2 = smoothed(arena, &run, JOLT_S);
	const struct vec3 guessed = walk->gravity_included ? VEC3_ZERO : guess_up(arena, &run);

	for (size_t i = 0; i < run.count; i++) {
		const struct vec3 mean_ms2 = run.up[i];

		run.up[i] = walk->gravity_included ? vec3_unit(mean_ms2) : guessed;
		run.vertical_ms2[i] = vec3_dot(vec3_sub(run.accel_ms2[i], mean_ms2), run.up[i]);
		/* The magnitude does not change when the phone merely tilts. */
		run.bounce_ms2[i] =
			walk->gravity_included ? vec3_norm(run.accel_ms2[i]) : run.vertical_ms2[i];
		/* A foot that lands jolts the trunk; sitting down and a swinging arm do not. */
		run.bounce_ms2[i] += JOLT_WEIGHT * vec3_distance(run.accel_ms2[i], calm_ms2[i]);
	}
	return run;
}
