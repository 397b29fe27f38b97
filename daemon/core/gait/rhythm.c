/*
 * A bank of wavelets measures how strong each step rate is at each moment, and the Viterbi
 * algorithm finds the strongest line through them that does not jump about. Every window is a
 * number of steps long, not of seconds, so a slow walk is treated just as a fast one.
 */
#include "daemon/core/gait/rhythm.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/core/motion/smooth.h"

#define SLOWEST_HZ 0.47
#define RATIO 1.075
#define WINDOW_STEPS 2.4
/* A step's harmonics can be stronger than itself, so rates above the usual count less. */
#define TILT 1.2
#define USUAL_HZ 1.6
/* Below this, nothing is stronger than anything else. */
#define QUIET_MS2 0.08
#define SLOW_S 2.0
#define STRIDE_MAX_HZ 1.25
#define SWAY_WINDOW 2.0
#define SWAY_SHARE 0.24
/* The slower a rate, the likelier it is to be steps: at this one it keeps half its credit in any
 * case. */
#define DOUBT_FROM_HZ 0.8
#define CREDIT_MIN 0.2
/* For each change to the next rate, against the logarithm of strength in each frame. */
#define JUMP_COST 6.0
/* No change costs more, so that a short walk can leave the rate of what went before it. */
#define LEAP_COST 30.0

enum {
	RATES = 28,
	FRAME = 5
};

static double rate_hz(int rate)
{
	return SLOWEST_HZ * pow(RATIO, rate);
}

struct bank {
	size_t frames;
	/* The bounce and then the three axes, each without its slow part. */
	double *channels[4];
	double *work, *squares;
};

/* Adds each frame's squared amplitude at that frequency to `squares`. */
static void measure(struct bank *bank, const double *values, double hz, double window_s)
{
	const double turn_rad = 2 * M_PI * hz / GAIT_RATE_HZ, cosine = cos(turn_rad),
		     sine = sin(turn_rad);
	double real = 2.0 / FRAME, imaginary = 0, *work = bank->work;

	memset(work, 0, 2 * bank->frames * sizeof(*work));
	for (size_t i = 0; i < bank->frames * FRAME; i++) {
		const double turned = real * cosine - imaginary * sine;

		work[i / FRAME * 2] += real * values[i];
		work[i / FRAME * 2 + 1] += imaginary * values[i];
		imaginary = real * sine + imaginary * cosine;
		real = turned;
	}
	for (int part = 0; part < 2; part++)
		smooth_values(work + part, bank->frames, 2, window_s * GAIT_RATE_HZ / FRAME);
	for (size_t i = 0; i < bank->frames; i++)
		bank->squares[i] += work[2 * i] * work[2 * i] + work[2 * i + 1] * work[2 * i + 1];
}

/*
 * A limp or a swinging arm makes the stride stronger than the step. But with steps the body sways
 * at half their rate, and nothing moves at half the stride's.
 */
static void weigh(struct bank *bank, int rate, float (*strengths)[RATES])
{
	const double hz = rate_hz(rate), weight = pow(fmax(hz / USUAL_HZ, 1), -TILT);
	const double least_credit = clamp(pow(DOUBT_FROM_HZ / hz, 4) / 2, CREDIT_MIN, 1);

	memset(bank->squares, 0, bank->frames * sizeof(double));
	measure(bank, bank->channels[0], hz, WINDOW_STEPS / hz);
	for (size_t i = 0; i < bank->frames; i++) {
		strengths[i][rate] = (float)sqrt(bank->squares[i]);
		bank->squares[i] = 0;
	}
	for (int axis = 1; axis <= 3 && hz < STRIDE_MAX_HZ; axis++)
		measure(bank, bank->channels[axis], hz / 2, SWAY_WINDOW * WINDOW_STEPS / hz);
	for (size_t i = 0; i < bank->frames; i++) {
		const double bounce_ms2 = strengths[i][rate];
		const double credit =
			hz < STRIDE_MAX_HZ
				? clamp(bank->squares[i] / square(SWAY_SHARE * bounce_ms2 + 1e-9),
		                        least_credit, 1)
				: 1;

		strengths[i][rate] = logf((float)(QUIET_MS2 + weight * credit * bounce_ms2));
	}
}

static double *without_slow_part(struct arena *arena, const double *values, size_t stride,
                                 size_t count)
{
	double *quick = arena_array(arena, count + FRAME, sizeof(double));

	for (size_t i = 0; i < count; i++)
		quick[i] = values[i * stride];
	smooth_values(quick, count, 1, SLOW_S * GAIT_RATE_HZ);
	for (size_t i = 0; i < count; i++)
		quick[i] = values[i * stride] - quick[i];
	return quick;
}

/* Replaces each strength by that of the best line that ends there. */
static void add_up_lines(float (*strengths)[RATES], size_t frames)
{
	const float cost = (float)JUMP_COST;

	for (size_t i = 1; i < frames; i++) {
		float reach[RATES], best = -INFINITY;

		for (int rate = 0; rate < RATES; rate++) {
			reach[rate] = fmaxf(strengths[i - 1][rate],
			                    rate ? reach[rate - 1] - cost : -INFINITY);
			best = fmaxf(best, reach[rate]);
		}
		for (int rate = RATES - 1; rate >= 0; rate--) {
			reach[rate] = fmaxf(fmaxf(reach[rate], best - (float)LEAP_COST),
			                    rate + 1 < RATES ? reach[rate + 1] - cost : -INFINITY);
			strengths[i][rate] += reach[rate] - best;
		}
	}
}

static double change_cost(int rate, int next)
{
	return next < 0 ? 0 : fmin(JUMP_COST * abs(rate - next), LEAP_COST);
}

static int best_before(const float strengths[RATES], int next)
{
	int best = 0;

	for (int rate = 1; rate < RATES; rate++)
		if (strengths[rate] - change_cost(rate, next) >
		    strengths[best] - change_cost(best, next))
			best = rate;
	return best;
}

double *rhythm_of(struct arena *arena, const struct run *run)
{
	const size_t frames = (run->count + FRAME - 1) / FRAME;
	struct bank bank = { frames,
		             { without_slow_part(arena, run->bounce_ms2, 1, run->count) },
		             arena_array(arena, 2 * frames, sizeof(double)),
		             arena_array(arena, frames, sizeof(double)) };
	double *periods = arena_array(arena, frames * FRAME, sizeof(double));
	float(*strengths)[RATES] = arena_array(arena, frames, sizeof(*strengths));
	int rate = -1;

	for (int axis = 0; axis < 3; axis++)
		bank.channels[1 + axis] = without_slow_part(
			arena, (const double *)run->accel_ms2 + axis, 3, run->count);
	for (int i = 0; i < RATES; i++)
		weigh(&bank, i, strengths);
	add_up_lines(strengths, frames);
	for (size_t i = frames; i-- > 0;) {
		rate = best_before(strengths[i], rate);
		for (int j = 0; j < FRAME; j++)
			periods[i * FRAME + j] = GAIT_RATE_HZ / rate_hz(rate);
	}
	smooth_values(periods, run->count, 1, 0.2 * GAIT_RATE_HZ);
	return periods;
}
