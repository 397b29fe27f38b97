/* What each kind of calibration provides, and what it may use. */
#pragma once

#include "daemon/core/calibration/procedure.h"

struct procedure_kind {
	/* A screen is no part of a device's calibration, so its kinds have a name instead. */
	enum calibration_part part;
	const char *screen_name;
	int steps;
	bool unattended;
	/* Optional: whether this input will do. */
	bool (*check)(struct procedure *procedure, struct problem *problem);
	/* Sets message and cue for the present step. */
	void (*instruct)(struct procedure *procedure);
	/* Optional: sees the samples that come while waiting. */
	void (*watch)(struct procedure *procedure, const struct sample *raw, double dt_s);
	void (*measure)(struct procedure *procedure, const struct sample *raw, struct quat pose,
	                double dt_s);
	/* Optional: judges what there is so far. */
	void (*stop)(struct procedure *procedure);
};

extern const struct procedure_kind gyro_bias_kind, gyro_scale_kind, temperature_kind, accel_kind,
	mounting_kind, mag_kind, wheel_size_kind, screen_kind, screen_check_kind;

/* Goes on to the next step, and waits. */
void procedure_advance(struct procedure *procedure);

__attribute__((format(printf, 2, 3))) void procedure_accept(struct procedure *procedure,
                                                            const char *format, ...);

#define procedure_say(procedure, ...) problem_set(&(procedure)->message, __VA_ARGS__)
