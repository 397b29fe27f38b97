/* Checks what an exam is asked to be, and settles all that was left open. */
#pragma once

#include "daemon/core/neck/screen.h"
#include "proto/common/problem.h"
#include "proto/message/arena.h"

enum {
	LEVELS = 3,
	REPEATS_MAX = 12,
	PROTOCOL_EXAMS_MAX = 32,
};

/* Returns a copy in which every field that the kind uses is set, or NULL. */
Pb__ExamPlan *plan_resolve(struct arena *arena, const Pb__ExamPlan *plan,
                           const struct screen *screen, struct problem *problem);
/* A screen that was never measured is taken to fill a usual part of the view. */
void plan_set_area(Pb__ExamPlan *plan, const struct screen *screen);

/* These take any kind; the first gives DEVICE_NONE for one that the daemon does not run. */
Pb__Device plan_device(Pb__ExamKind kind);
bool plan_is_on_screen(Pb__ExamKind kind);
uint32_t plan_usual_repeats(Pb__ExamKind kind);
/* The parts that it may have, ending with NULL, and how many of the first it usually has. */
const char *const *plan_parts(Pb__ExamKind kind, size_t *usual);
