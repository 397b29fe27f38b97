#include "daemon/core/motion/timing.h"

#include <math.h>

/* In usual steps. Stamps that arrive in bursts are uneven without any loss, hence the floor. */
#define GAP_STEPS 3.5
#define GAP_MIN_S 0.03
#define BRIDGE_MAX_S 0.3
#define STEP_MAX_S 5.0
#define STAMP_MAX_S 1e12

enum {
	STEPS_AVERAGED = 50,
	GAPS_FOR_NEW_RATE = 4
};

static bool is_gap(const struct timing *timing, double dt_s)
{
	return dt_s > STEP_MAX_S ||
	       (timing->usual_dt_s > 0 && dt_s > fmax(GAP_STEPS * timing->usual_dt_s, GAP_MIN_S));
}

struct step timing_step(struct timing *timing, double t_s)
{
	const bool stamped = fabs(t_s) < STAMP_MAX_S;
	struct step step = { .t_s = stamped ? t_s : timing->last_s + timing->usual_dt_s };
	const double dt_s = step.t_s - timing->last_s;

	timing->last_s = step.t_s;
	if (!timing->started) {
		timing->started = stamped;
		return step;
	}
	if (dt_s < 0) {
		step.dt_s = dt_s > -GAP_MIN_S ? 0 : timing->usual_dt_s;
		step.gap = dt_s <= -GAP_MIN_S;
		/* A stamp slightly out of order must not make the next step count twice. */
		if (!step.gap)
			timing->last_s -= dt_s;
		return step;
	}
	if (is_gap(timing, dt_s)) {
		if (++timing->gaps_in_a_row < GAPS_FOR_NEW_RATE || dt_s > STEP_MAX_S) {
			step.gap = true;
			step.broken = dt_s > BRIDGE_MAX_S;
			step.dt_s = step.broken ? timing->usual_dt_s : dt_s;
			return step;
		}
		timing->steps = 0;
	}
	timing->gaps_in_a_row = 0;
	if (timing->steps < STEPS_AVERAGED)
		timing->steps++;
	timing->usual_dt_s += (dt_s - timing->usual_dt_s) / timing->steps;
	step.dt_s = dt_s;
	return step;
}
