#include "daemon/core/exam/plan.h"

#include <string.h>
#include <strings.h>

#include "daemon/core/exam/kind.h"
#include "proto/common/array.h"

#define DURATION_MAX_S 3600.0

const struct exam_kind *exam_kind_of(Pb__ExamKind kind)
{
	static const struct exam_kind *const kinds[] = {
		[EXAM_KIND_TRACING] = &tracing_exam, [EXAM_KIND_REACH] = &reach_exam,
		[EXAM_KIND_RANGE] = &range_exam,     [EXAM_KIND_POSITION] = &position_exam,
		[EXAM_KIND_PURSUIT] = &pursuit_exam, [EXAM_KIND_JUMPS] = &jumps_exam,
		[EXAM_KIND_SPINE] = &spine_exam,
	};

	return (size_t)kind < ARRAY_SIZE(kinds) ? kinds[kind] : NULL;
}

Pb__Device plan_device(Pb__ExamKind kind)
{
	const struct exam_kind *known = exam_kind_of(kind);

	return known ? known->device : DEVICE_NONE;
}

bool plan_is_on_screen(Pb__ExamKind kind)
{
	const struct exam_kind *known = exam_kind_of(kind);

	return known && known->on_screen;
}

uint32_t plan_usual_repeats(Pb__ExamKind kind)
{
	const struct exam_kind *known = exam_kind_of(kind);

	return known ? known->usual_repeats : 1;
}

const char *const *plan_parts(Pb__ExamKind kind, size_t *usual)
{
	static const char *const none[] = { NULL };
	const struct exam_kind *known = exam_kind_of(kind);

	*usual = known ? known->usual_parts : 0;
	return known && known->parts ? known->parts : none;
}

int exam_part_find(const struct exam_kind *kind, const char *name)
{
	for (int i = 0; kind->parts && kind->parts[i]; i++)
		if (strcasecmp(kind->parts[i], name) == 0)
			return i;
	return -1;
}

static bool refuse_part(const struct exam_kind *kind, const char *name, struct arena *arena,
                        struct problem *problem)
{
	const char *list = "none";

	for (int i = 0; kind->parts && kind->parts[i]; i++)
		list = i ? arena_printf(arena, "%s, %s", list, kind->parts[i]) : kind->parts[0];
	return problem_set(problem, "the exam has no part \"%.40s\"; it has %s", name, list);
}

static bool resolve_parts(const struct exam_kind *kind, Pb__ExamPlan *plan, struct arena *arena,
                          struct problem *problem)
{
	unsigned seen = 0;

	if (plan->n_parts == 0) {
		plan->parts = (char **)kind->parts;
		plan->n_parts = kind->usual_parts;
		return true;
	}
	for (size_t i = 0; i < plan->n_parts; i++) {
		const int part = exam_part_find(kind, plan->parts[i]);

		if (part < 0)
			return refuse_part(kind, plan->parts[i], arena, problem);
		if (seen >> part & 1)
			return problem_set(problem,
			                   "the part %s stands twice; give repeats instead",
			                   kind->parts[part]);
		seen |= 1U << part;
		plan->parts[i] = (char *)kind->parts[part];
	}
	return true;
}

static bool within(double value, double low, double high, const char *name, struct problem *problem)
{
	return value == 0 || (value >= low && value <= high) ||
	       problem_set(problem, "%s must be from %g to %g", name, low, high);
}

void plan_set_area(Pb__ExamPlan *plan, const struct screen *screen)
{
	const bool measured = screen->width_mm > 0;

	plan->distance_mm = screen->distance_mm;
	plan->area_width_mm = measured ? screen->width_mm : screen->distance_mm * 2 / 3;
	plan->area_height_mm = measured ? screen->height_mm : screen->distance_mm * 0.4;
}

static void resolve_screen(Pb__ExamPlan *plan, const struct screen *screen)
{
	static const double radii_deg[LEVELS] = { 1.0, 0.7, 0.45 };

	plan_set_area(plan, screen);
	if (plan->target_radius_mm == 0)
		plan->target_radius_mm =
			round(screen->distance_mm * tan(radii_deg[plan->level - 1] * RAD_PER_DEG));
}

Pb__ExamPlan *plan_resolve(struct arena *arena, const Pb__ExamPlan *asked,
                           const struct screen *screen, struct problem *problem)
{
	const struct exam_kind *kind = exam_kind_of(asked->kind);
	Pb__ExamPlan *plan = arena_copy(arena, &asked->base);

	if (!kind) {
		problem_set(problem, "the exam's kind is missing, or not one that sensord runs");
		return NULL;
	}
	if (!within(plan->level, 1, LEVELS, "level", problem) ||
	    !within(plan->repeats, 1, REPEATS_MAX, "repeats", problem) ||
	    !within(plan->duration_s, 1, DURATION_MAX_S, "duration_s", problem) ||
	    !within(plan->size_mm, 10, SHAPE_REACH_MAX_MM, "size_mm", problem) ||
	    !within(plan->width_mm, 1, 5000, "width_mm", problem) ||
	    !within(plan->target_radius_mm, 1, 1000, "target_radius_mm", problem) ||
	    !resolve_parts(kind, plan, arena, problem))
		return NULL;
	plan->level = plan->level ? plan->level : 2;
	plan->repeats = plan->repeats ? plan->repeats : kind->usual_repeats;
	plan->duration_s = plan->duration_s > 0 ? plan->duration_s : kind->usual_duration_s;
	plan->seed = plan->seed ? plan->seed : 1;
	if (plan->kind != EXAM_KIND_TRACING)
		plan->shape = NULL;
	if (kind->on_screen)
		resolve_screen(plan, screen);
	return !kind->resolve || kind->resolve(plan, arena, problem) ? plan : NULL;
}
