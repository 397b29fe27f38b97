#include <stdarg.h>
#include <string.h>
#include <strings.h>

#include "daemon/core/calibration/kind.h"
#include "proto/common/array.h"

/* For a step that waits for the device to lie still. */
#define MEASURING_MAX_S 30.0

static const struct procedure_kind *const kinds[] = {
	&gyro_bias_kind,  &gyro_scale_kind,  &accel_kind,  &mag_kind,          &mounting_kind,
	&wheel_size_kind, &temperature_kind, &screen_kind, &screen_check_kind,
};

static const char *kind_name(const struct procedure_kind *kind)
{
	return kind->screen_name ? kind->screen_name : calibration_part_names[kind->part];
}

static void enter(struct procedure *procedure, enum procedure_state state)
{
	procedure->state = state;
	procedure->elapsed_s = 0;
	procedure->hold = (struct hold){ 0 };
}

bool procedure_start(struct procedure *procedure, const char *name,
                     const struct procedure_input *input, const struct calibration *calibration,
                     struct problem *problem)
{
	memset(procedure, 0, sizeof(*procedure));
	procedure->state = PROCEDURE_REFUSED;
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (strcasecmp(name, kind_name(kinds[i])) == 0)
			procedure->kind = kinds[i];
	if (!procedure->kind)
		return problem_set(problem, "there is no calibration called \"%.40s\"", name);
	procedure->input = *input;
	procedure->calibration = *calibration;
	procedure->steps = procedure->kind->steps;
	if (procedure->kind->check && !procedure->kind->check(procedure, problem))
		return false;
	enter(procedure, PROCEDURE_WAITING);
	procedure->kind->instruct(procedure);
	return true;
}

void procedure_sample(struct procedure *procedure, const struct sample *raw, struct quat pose)
{
	const struct procedure_kind *kind = procedure->kind;

	if (!procedure_running(procedure) || !vec3_within(raw->gyro_rads, GYRO_MAX_RADS))
		return;

	const struct step step = timing_step(&procedure->timing, raw->t_s);
	const double dt_s = step.broken ? 0 : step.dt_s;
	struct sample sample = *raw;

	sample.quality |= step.gap ? QUALITY_GAP : 0;
	procedure->elapsed_s += dt_s;
	if (procedure->state == PROCEDURE_WAITING) {
		if (kind->watch)
			kind->watch(procedure, &sample, dt_s);
	} else if (!kind->stop && procedure->elapsed_s > MEASURING_MAX_S) {
		procedure_refuse(procedure, "the device did not come to rest within %.0f seconds",
		                 MEASURING_MAX_S);
	} else if (vec3_within(raw->accel_ms2, ACCEL_MAX_MS2)) {
		kind->measure(procedure, &sample, pose, dt_s);
	}
}

void procedure_next(struct procedure *procedure)
{
	if (procedure->state == PROCEDURE_WAITING)
		enter(procedure, PROCEDURE_MEASURING);
	else if (procedure->state == PROCEDURE_MEASURING && procedure->kind->stop)
		procedure->kind->stop(procedure);
}

void procedure_end(struct procedure *procedure)
{
	procedure_next(procedure);
	if (procedure_running(procedure))
		procedure_refuse(procedure, "the recording is too short");
}

void procedure_advance(struct procedure *procedure)
{
	procedure->step++;
	procedure->progress = (double)procedure->step / procedure->steps;
	enter(procedure, PROCEDURE_WAITING);
	procedure->kind->instruct(procedure);
}

__attribute__((format(printf, 3, 0))) static void conclude(struct procedure *procedure,
                                                           enum procedure_state state,
                                                           const char *format, va_list arguments)
{
	problem_vset(&procedure->message, format, arguments);
	procedure->cue = (struct cue){ CUE_NONE };
	enter(procedure, state);
}

void procedure_accept(struct procedure *procedure, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	conclude(procedure, PROCEDURE_DONE, format, arguments);
	va_end(arguments);
	procedure->progress = 1;
	if (!procedure_is_of_screen(procedure))
		procedure->calibration.done[procedure->kind->part] = true;
}

void procedure_refuse(struct procedure *procedure, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	conclude(procedure, PROCEDURE_REFUSED, format, arguments);
	va_end(arguments);
}

bool procedure_running(const struct procedure *procedure)
{
	return procedure->kind &&
	       (procedure->state == PROCEDURE_WAITING || procedure->state == PROCEDURE_MEASURING);
}

const char *procedure_name(const struct procedure *procedure)
{
	return procedure->kind ? kind_name(procedure->kind) : "";
}

bool procedure_unattended(const struct procedure *procedure)
{
	return procedure->kind->unattended;
}

bool procedure_is_of_screen(const struct procedure *procedure)
{
	return procedure->kind && procedure->kind->screen_name;
}
