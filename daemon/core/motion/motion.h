/* The part of the pipeline that both devices share: timing, calibration and fusion. */
#pragma once

#include "daemon/core/motion/calibration.h"
#include "daemon/core/motion/fusion.h"

enum method {
	METHOD_DEFAULT,
	/* The published equations, for comparison. */
	METHOD_PAPER,
};

#define METHOD_NAMES "default|paper"

struct motion {
	bool use_mag;
	struct timing timing;
	struct corrector corrector;
	struct fusion fusion;

	/* The last sample, calibrated, with every quality flag found so far. */
	struct sample sample;
	struct step step;

	/*
	 * The calibration's curve plus the rests since. It takes effect at the next start, so
	 * that raw samples and one calibration always give the same numbers again.
	 */
	struct thermal learnt;
	double learnt_s;
	/* A chip's bias differs from one power-up to the next; that is not temperature. */
	struct vec3 power_up_rads;
};

void motion_init(struct motion *motion, const struct calibration *calibration, bool use_mag);

/* Times and calibrates a sample. */
void motion_prepare(struct motion *motion, const struct sample *raw);

/* Fuses the sample that was prepared last. */
void motion_fuse(struct motion *motion);
