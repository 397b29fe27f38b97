/* What each kind of exam supplies, and what it may use. */
#pragma once

#include "daemon/core/exam/exam.h"
#include "proto/common/translate.h"

struct exam_kind {
	Pb__Device device;
	/* A trial then begins once the spot rests on the target, and goes on after a pause. */
	bool on_screen;
	/* The parts that it may have, ending with NULL, and how many of them it has by default. */
	const char *const *parts;
	size_t usual_parts;
	uint32_t usual_repeats;
	double usual_duration_s;
	/* Fills in the rest of a plan. May be NULL. */
	bool (*resolve)(Pb__ExamPlan *plan, struct arena *arena, struct problem *problem);
	void (*begin)(struct exam *exam);
	/* Returns true when the trial is complete. */
	bool (*step)(struct exam *exam, double dt_s);
	/* Of the trial under way: ten times a second, and at its end. Either may be NULL. */
	void (*score_live)(const struct exam *exam, struct scores *scores);
	void (*score)(struct exam *exam, struct scores *scores);
	/* Of the trials that count; NULL for their means. */
	void (*sum_up)(const struct exam *exam, struct scores *scores);
};

extern const struct exam_kind tracing_exam, reach_exam, range_exam, position_exam, pursuit_exam,
	jumps_exam, spine_exam;

/* NULL for one that the daemon does not run. */
const struct exam_kind *exam_kind_of(Pb__ExamKind kind);
/* Its place in the kind's list, or -1. */
int exam_part_find(const struct exam_kind *kind, const char *name);

void exam_enter(struct exam *exam, int phase, const char *instruction, Pb__Sound sound);

static inline struct point exam_spot(const struct exam *exam)
{
	return (struct point){ exam->head->spot.x_mm, exam->head->spot.y_mm };
}

/* Moves the target, and tells a simulated patient to steer the spot there. */
void exam_aim(struct exam *exam, struct point place_mm);

/* One score over the trials of a part that count. */
struct tally exam_tally(const struct exam *exam, const char *part, const char *name);
/* The mean of every score of each part, and with `spread` its SD too. */
void exam_add_means(const struct exam *exam, bool spread, struct scores *scores);
