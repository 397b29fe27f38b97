/* An instruction in the form that the simulated patient and clinician can follow. */
#pragma once

#include "proto/common/vec3.h"

enum cue_kind {
	/* Nothing is asked, so they show off. */
	CUE_NONE,
	/* Lay the device down with `vector` of its body up, then turn it `amount` times round. */
	CUE_LAY,
	CUE_TUMBLE,
	/* Point the real laser at (x, y) of the image. */
	CUE_LASER,
	/* Roll the wheel on a table until it is `amount` mm from its start. */
	CUE_ROLL,
};

struct cue {
	enum cue_kind kind;
	struct vec3 vector;
	double amount;
};

static inline bool cue_same(const struct cue *a, const struct cue *b)
{
	return a->kind == b->kind && a->amount == b->amount &&
	       vec3_distance(a->vector, b->vector) == 0;
}
