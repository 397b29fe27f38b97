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
	/* Look straight ahead. */
	CUE_POSE,
	/* Steer the spot to (x, y), in mm. */
	CUE_STEER,
	/* Turn about `vector`, by as much of the full range as it is long. */
	CUE_END_OF_RANGE,
	/* Come back from a turn about `vector`, with the eyes shut. */
	CUE_RETURN_BLIND,
	/* Sweep once, in the posture `amount`. A new x asks for another. */
	CUE_SWEEP,
};

enum posture {
	POSTURE_STANDING,
	POSTURE_FLEXION,
	POSTURE_EXTENSION,
	POSTURE_LEFT,
	POSTURE_RIGHT,
	/* From the back of the skull down to C7. */
	POSTURE_CERVICAL,
	POSTURE_SURFACE,
};

struct cue {
	enum cue_kind kind;
	struct vec3 vector;
	double amount;
	/* For CUE_STEER: where the patient sees the spot. */
	struct vec3 spot_mm;
};

static inline bool cue_same(const struct cue *a, const struct cue *b)
{
	return a->kind == b->kind && a->amount == b->amount &&
	       vec3_distance(a->vector, b->vector) == 0;
}
