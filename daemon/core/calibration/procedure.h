/* A calibration under way: it gives instructions, watches the samples and judges the result. */
#pragma once

#include "daemon/core/calibration/ellipsoid.h"
#include "daemon/core/calibration/hold.h"
#include "daemon/core/calibration/screen_fit.h"
#include "daemon/core/cue.h"
#include "daemon/core/motion/calibration.h"
#include "daemon/core/motion/timing.h"

enum procedure_state {
	/* For procedure_next. */
	PROCEDURE_WAITING,
	PROCEDURE_MEASURING,
	PROCEDURE_DONE,
	PROCEDURE_REFUSED,
};

struct procedure_input {
	bool is_wheel, has_mag;
	/* For the wheel's size: what will be rolled, and what the configuration expects. */
	double length_mm, mm_per_tick;
	/* For temperature; 0 means an hour. */
	double duration_s;
	/* For the screen; 0 points means the default. */
	struct screen_size size;
	int points;
	struct vec3 laser_mm;
	/* For a check: the screen in use. */
	struct screen screen;
};

struct procedure {
	const struct procedure_kind *kind;
	struct procedure_input input;

	enum procedure_state state;
	/* From 0. */
	int step, steps;
	double progress;
	/* The instruction, and at the end the verdict. */
	struct problem message;
	struct cue cue;
	/* Once done, whichever of these was being calibrated holds the result. */
	struct calibration calibration;
	struct screen screen;

	struct timing timing;
	/* Since the state last changed. */
	double elapsed_s;
	struct hold hold;
	union {
		struct {
			struct hold before;
			struct vec3 turning_rad, turns_rad[3];
			double counts[3];
			bool spoilt;
		} scale;
		struct {
			struct vec3 faces_ms2[6];
			unsigned seen;
		} accel;
		struct cloud cloud;
		struct vec3 level_ms2;
		struct {
			double first_ticks;
			bool spoilt;
		} size;
		struct {
			struct thermal thermal;
			double low_c, high_c, rest_s;
		} thermal;
		struct {
			struct aim aims[AIMS_MAX];
			struct vec3 mean_rad;
			double held_s;
		} screen;
	} own;
};

/* `name` is "screen", "screen-check" or one of calibration_part_names. */
bool procedure_start(struct procedure *procedure, const char *name,
                     const struct procedure_input *input, const struct calibration *calibration,
                     struct problem *problem);

/* `pose` is the head pipeline's, and matters only for the screen. */
void procedure_sample(struct procedure *procedure, const struct sample *raw, struct quat pose);

/* The instruction has been followed. While measuring, this ends an open-ended calibration. */
void procedure_next(struct procedure *procedure);

__attribute__((format(printf, 2, 3))) void procedure_refuse(struct procedure *procedure,
                                                            const char *format, ...);

bool procedure_running(const struct procedure *procedure);
const char *procedure_name(const struct procedure *procedure);

bool procedure_is_of_screen(const struct procedure *procedure);

/* It needs nobody's word between its steps, so a recording will do. */
bool procedure_unattended(const struct procedure *procedure);

/* The recording has no more samples. */
void procedure_end(struct procedure *procedure);
