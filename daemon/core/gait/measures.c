#include "daemon/core/gait/measures.h"

#include <stdlib.h>

#include "daemon/core/motion/smooth.h"
#include "daemon/core/motion/spectrum.h"

/* Below the slowest stride is only the change of posture. */
#define PEAK_MIN_HZ 0.25
/* Of the bout's usual step. Further off, a step was missed or the walker stopped. */
#define STEP_OFF_MAX 0.5

enum {
	WINDOW = 512,
	HARMONICS = 20,
};

const char *const gait_axis_names[GAIT_AXES] = { "vertical", "forward", "sideways" };

/* A bout along the body's axes, each without its mean. */
struct stretch {
	size_t first, count;
	double *values[GAIT_AXES];
	double step;
};

double bout_cadence_spm(const struct bout *bout)
{
	struct tally cadences_spm = { 0 };

	for (size_t i = 2; i < bout->step_count; i++)
		tally_add(&cadences_spm,
		          120 * GAIT_RATE_HZ / (bout->steps[i] - bout->steps[i - 2]));
	return tally_mean(&cadences_spm);
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

/* Half the median stride, which holds for a limp too. */
static double usual_step(struct arena *arena, const struct bout *bout)
{
	const size_t count = bout->step_count - 2;
	double *strides = arena_array(arena, count, sizeof(double));

	for (size_t i = 0; i < count; i++)
		strides[i] = bout->steps[i + 2] - bout->steps[i];
	qsort(strides, count, sizeof(double), compare);
	return strides[count / 2] / 2;
}

/* Forward motion repeats with each step, and sideways motion is then its opposite. */
static struct vec3 sideways_of(const struct run *run, const struct bout *bout, struct vec3 up,
                               struct vec3 mean_ms2)
{
	struct vec3 spread[3] = { 0 };

	for (size_t i = 2; i < bout->step_count; i++) {
		const double *steps = &bout->steps[i - 2],
			     stretch = (steps[2] - steps[1]) / (steps[1] - steps[0]);

		for (size_t at = (size_t)ceil(steps[0]); (double)at < steps[1]; at++) {
			const size_t later =
				(size_t)fmin(round(steps[1] + ((double)at - steps[0]) * stretch),
			                     (double)run->count - 1);

			spread_add(spread, vec3_reject(vec3_sub(run->accel_ms2[at], mean_ms2), up),
			           vec3_reject(vec3_sub(mean_ms2, run->accel_ms2[later]), up));
		}
	}
	/* Keeps the answer level where nothing moves that way. */
	spread_add(spread, up,
	           vec3_scale(up, -1 - vec3_norm(spread[0]) - vec3_norm(spread[1]) -
	                                  vec3_norm(spread[2])));
	return spread_axis(spread);
}

static struct vec3 split(struct arena *arena, const struct run *run, const struct bout *bout,
                         struct stretch *stretch)
{
	struct vec3 mean_ms2 = VEC3_ZERO, up = VEC3_ZERO;

	stretch->first = (size_t)bout->start;
	stretch->count = (size_t)bout->end + 1 - stretch->first;
	for (size_t i = stretch->first; i < stretch->first + stretch->count; i++) {
		mean_ms2 = vec3_add_scaled(mean_ms2, run->accel_ms2[i], 1 / (double)stretch->count);
		up = vec3_add(up, run->up[i]);
	}
	up = vec3_unit(up);

	const struct vec3 sideways = sideways_of(run, bout, up, mean_ms2),
			  axes[GAIT_AXES] = { up, vec3_cross(sideways, up), sideways };

	for (int axis = 0; axis < GAIT_AXES; axis++) {
		stretch->values[axis] = arena_array(arena, stretch->count, sizeof(double));
		for (size_t i = 0; i < stretch->count; i++)
			stretch->values[axis][i] = vec3_dot(
				vec3_sub(run->accel_ms2[stretch->first + i], mean_ms2), axes[axis]);
	}
	return sideways;
}

static double correlation(const double *values, size_t count, size_t lag)
{
	double product = 0, first = 0, second = 0;

	for (size_t i = 0; i + lag < count; i++) {
		product += values[i] * values[i + lag];
		first += square(values[i]);
		second += square(values[i + lag]);
	}
	return product / sqrt(first * second);
}

/* The peak of the autocorrelation near a lag. */
static double regularity(const struct stretch *stretch, double lag)
{
	const double *values = stretch->values[AXIS_VERTICAL];
	size_t best = (size_t)lag;
	double highest = -1;

	for (size_t i = (size_t)(lag - stretch->step / 4); (double)i <= lag + stretch->step / 4;
	     i++) {
		const double value = correlation(values, stretch->count, i);

		best = value > highest ? i : best;
		highest = fmax(highest, value);
	}

	const double before = correlation(values, stretch->count, best - 1),
		     after = correlation(values, stretch->count, best + 1);

	return fmin(highest + (after - before) * peak_offset(before, highest, after) / 4, 1);
}

static double value_at(const struct stretch *stretch, int axis, double at)
{
	const double place = clamp(at - (double)stretch->first, 0, (double)stretch->count - 1.001);
	const double *values = &stretch->values[axis][(size_t)place];

	return values[0] + (values[1] - values[0]) * (place - floor(place));
}

static double harmonic_ratio(const struct stretch *stretch, int axis, double start, double length,
                             double top_hz)
{
	const int points = (int)ceil(length),
		  harmonics = (int)fmin(HARMONICS, top_hz * length / GAIT_RATE_HZ) / 2 * 2;
	double real[HARMONICS + 1] = { 0 }, imaginary[HARMONICS + 1] = { 0 }, sums[2] = { 0 };

	for (int i = 0; i < points; i++) {
		const double cosine = cos(2 * M_PI * i / points), sine = sin(2 * M_PI * i / points);
		double x = value_at(stretch, axis, start + length * i / points), y = 0;

		for (int harmonic = 1; harmonic <= harmonics; harmonic++) {
			const double turned = x * cosine - y * sine;

			y = x * sine + y * cosine;
			x = turned;
			real[harmonic] += x;
			imaginary[harmonic] += y;
		}
	}
	for (int harmonic = 1; harmonic <= harmonics; harmonic++)
		sums[harmonic % 2] += hypot(real[harmonic], imaginary[harmonic]);
	return axis == AXIS_SIDEWAYS ? sums[1] / sums[0] : sums[0] / sums[1];
}

/* Without the first and last step, in which the walker speeds up and slows down. */
static void add_steps(struct gait_sums *sums, const struct bout *bout,
                      const struct stretch *stretch)
{
	const double *steps = bout->steps;

	for (size_t i = 2; i < bout->step_count; i++) {
		const double step = steps[i] - steps[i - 1], stride = steps[i] - steps[i - 2];

		tally_add(&sums->cadences_spm, 120 * GAIT_RATE_HZ / stride);
		if (i + 1 == bout->step_count || fabs(step / stretch->step - 1) > STEP_OFF_MAX)
			continue;
		tally_add(&sums->step_times, step / stretch->step);
		for (int axis = 0;
		     axis < GAIT_AXES && i > 2 && fabs(stride / stretch->step - 2) < STEP_OFF_MAX;
		     axis++)
			tally_add(
				&sums->harmonic_ratios[axis],
				harmonic_ratio(stretch, axis, steps[i - 2], stride, sums->top_hz));
	}
}

/* Welch's method, with Hann windows that overlap by half or more. */
static void add_spectra(struct gait_sums *sums, const struct stretch *stretch)
{
	const size_t length = stretch->count < WINDOW ? stretch->count : WINDOW,
		     hops = (2 * (stretch->count - length) + WINDOW - 1) / WINDOW;
	const double weight = (double)stretch->count / (double)(hops + 1);
	float hann[WINDOW], windowed[WINDOW];

	for (size_t i = 0; i < length; i++)
		hann[i] = (float)(square(sin(M_PI * ((double)i + 0.5) / (double)length)) * 4 /
		                  (double)length);
	for (size_t hop = 0; hop <= hops; hop++)
		for (int axis = 0; axis < GAIT_AXES; axis++) {
			const double *values = stretch->values[axis] +
			                       (hops ? hop * (stretch->count - length) / hops : 0);
			double mean = 0;

			for (size_t i = 0; i < length; i++)
				mean += values[i] * hann[i] / 2;
			for (size_t i = 0; i < length; i++)
				windowed[i] = (float)(values[i] - mean) * hann[i];

			float *amplitudes = spectrum_new(windowed, length, SPECTRUM_SIZE);

			for (int bin = 0; amplitudes && bin < SPECTRUM_BINS; bin++)
				sums->power_m2s4[axis][bin] += weight * square(amplitudes[bin]);
			free(amplitudes);
		}
}

struct vec3 gait_sums_add(struct gait_sums *sums, struct arena *scratch, const struct run *run,
                          const struct bout *bout)
{
	struct stretch stretch = { .step = usual_step(scratch, bout) };
	const struct vec3 sideways = split(scratch, run, bout, &stretch);

	sums->samples += (double)stretch.count;
	sums->steps += (double)bout->step_count;
	for (int axis = 0; axis < GAIT_AXES; axis++)
		for (size_t i = 0; i < stretch.count; i++)
			sums->square_m2s4[axis] += square(stretch.values[axis][i]);
	if ((double)stretch.count > 4 * stretch.step && stretch.step > 4) {
		sums->step_regularity += (double)stretch.count * regularity(&stretch, stretch.step);
		sums->stride_regularity +=
			(double)stretch.count * regularity(&stretch, 2 * stretch.step);
		sums->regular_samples += (double)stretch.count;
	}
	add_steps(sums, bout, &stretch);
	add_spectra(sums, &stretch);
	return sideways;
}

static void find_peak(const struct gait_sums *sums, enum gait_axis axis, double *peak_hz,
                      double *peak_ms2)
{
	const double *power = sums->power_m2s4[axis];
	int best = (int)ceil(PEAK_MIN_HZ / BIN_HZ);

	for (int bin = best; bin + 1 < SPECTRUM_BINS; bin++)
		best = power[bin] > power[best] ? bin : best;

	const double before = sqrt(power[best - 1]), at = sqrt(power[best]),
		     after = sqrt(power[best + 1]), offset = peak_offset(before, at, after);

	*peak_hz = (best + offset) * BIN_HZ;
	*peak_ms2 = (at + (after - before) * offset / 4) / sqrt(sums->samples);
}

void gait_scores(const struct gait_sums *sums, struct scores *scores)
{
	const double step = sums->step_regularity / sums->regular_samples,
		     stride = sums->stride_regularity / sums->regular_samples;

	score_add(scores, "cadence_spm", tally_mean(&sums->cadences_spm));
	score_add(scores, "steps", sums->steps);
	score_add(scores, "walking_s", sums->samples / GAIT_RATE_HZ);
	score_add(scores, "step_time_cv_percent",
	          100 * tally_sd(&sums->step_times) / tally_mean(&sums->step_times));
	score_add(scores, "step_regularity", step);
	score_add(scores, "stride_regularity", stride);
	score_add(scores, "symmetry",
	          fmax(step, stride) > 0 ? fmax(fmin(step, stride), 0) / fmax(step, stride) : NAN);
	for (int axis = 0; axis < GAIT_AXES && sums->samples > 0; axis++) {
		double peak_hz, peak_ms2;

		find_peak(sums, axis, &peak_hz, &peak_ms2);
		scores->part = gait_axis_names[axis];
		score_add(scores, "peak_hz", peak_hz);
		score_add(scores, "peak_ms2", peak_ms2);
		score_add(scores, "rms_ms2", sqrt(sums->square_m2s4[axis] / sums->samples));
		score_add(scores, "harmonic_ratio", tally_mean(&sums->harmonic_ratios[axis]));
	}
}

void spectrum_set_curve(Pb__Spectrum *spectrum, double k, struct arena *arena)
{
	const size_t count = spectrum->n_amplitudes_ms2;
	float greatest = 0, above = 0;

	spectrum->k = k;
	spectrum->n_curve = count;
	spectrum->curve = arena_array(arena, count, sizeof(float));
	for (size_t i = 0; i < count; i++)
		greatest = fmaxf(greatest, spectrum->amplitudes_ms2[i]);
	for (size_t i = 0; i < count; i++)
		spectrum->curve[i] = above +=
			spectrum->amplitudes_ms2[i] >= k * greatest ? 1.0F : 0.0F;
	for (size_t i = 0; i < count; i++)
		spectrum->curve[i] /= above;
}

Pb__Spectrum *gait_spectrum(const struct gait_sums *sums, enum gait_axis axis, double k,
                            struct arena *arena)
{
	Pb__Spectrum *spectrum = ARENA_NEW(arena, spectrum);

	spectrum->axis = (char *)gait_axis_names[axis];
	spectrum->step_hz = BIN_HZ;
	spectrum->n_amplitudes_ms2 = (size_t)fmin(SPECTRUM_BINS, sums->top_hz / BIN_HZ + 1);
	spectrum->amplitudes_ms2 = arena_array(arena, spectrum->n_amplitudes_ms2, sizeof(float));
	for (size_t bin = 0; bin < spectrum->n_amplitudes_ms2; bin++)
		spectrum->amplitudes_ms2[bin] =
			(float)sqrt(sums->power_m2s4[axis][bin] / sums->samples);
	find_peak(sums, axis, &spectrum->peak_hz, &spectrum->peak_ms2);
	spectrum_set_curve(spectrum, k, arena);
	return spectrum;
}
