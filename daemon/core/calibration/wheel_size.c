#include "daemon/core/calibration/kind.h"

/* One tick is then less than 0.4 % of the length. */
#define LENGTH_MIN_MM 500.0
#define LENGTH_MAX_MM 20000.0
#define SIZE_ERROR_MAX 0.1
#define REST_S 0.5

static bool check(struct procedure *procedure, struct problem *problem)
{
	const struct procedure_input *input = &procedure->input;

	if (!input->is_wheel)
		return problem_set(problem, "only the wheel has a size to calibrate");
	if (!(input->length_mm >= LENGTH_MIN_MM && input->length_mm <= LENGTH_MAX_MM))
		return problem_set(problem,
		                   "give the length that you will roll, from %.0f to %.0f mm",
		                   LENGTH_MIN_MM, LENGTH_MAX_MM);
	return true;
}

static void instruct(struct procedure *procedure)
{
	if (procedure->step == 0)
		procedure_say(procedure,
		              "Put the measuring wheel on the first of two marks that are %.0f mm "
		              "apart on a flat table.",
		              procedure->input.length_mm);
	else
		procedure_say(procedure, "Roll slowly and straight to the second mark.");
	procedure->cue =
		(struct cue){ CUE_ROLL, .amount = procedure->step * procedure->input.length_mm };
}

static void watch(struct procedure *procedure, const struct sample *raw, double dt_s)
{
	(void)dt_s;
	procedure->own.size.spoilt |= procedure->step > 0 && (raw->quality & QUALITY_TOO_FAST);
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	const double ticks = fabs(raw->ticks - procedure->own.size.first_ticks);
	const double expected = procedure->input.length_mm / procedure->input.mm_per_tick;

	(void)pose;
	watch(procedure, raw, dt_s);
	if (!hold_until(&procedure->hold, raw, dt_s, REST_S))
		return;
	if (procedure->step == 0) {
		procedure->own.size.first_ticks = raw->ticks;
		procedure_advance(procedure);
	} else if (procedure->own.size.spoilt) {
		procedure_refuse(procedure, "the wheel rolled too fast for its encoder");
	} else if (!(fabs(ticks / expected - 1) <= SIZE_ERROR_MAX)) {
		procedure_refuse(procedure,
		                 "the wheel counted %.0f ticks, where its configured size gives "
		                 "%.0f; check the length",
		                 ticks, expected);
	} else {
		procedure->calibration.wheel_mm_per_tick = procedure->input.length_mm / ticks;
		procedure_accept(procedure, "One tick is %.4f mm, give or take %.2f %%.",
		                 procedure->calibration.wheel_mm_per_tick, 100 / ticks);
	}
}

const struct procedure_kind wheel_size_kind = {
	.part = CALIBRATION_WHEEL,
	.steps = 2,
	.check = check,
	.instruct = instruct,
	.watch = watch,
	.measure = measure,
};
