#include "clients/draw/exam.h"

#include "clients/draw/neck.h"
#include "clients/draw/screen.h"
#include "clients/draw/spine.h"
#include "clients/draw/walk.h"
#include "daemon/core/exam/plan.h"

void draw_exam(struct canvas *canvas, struct rect area, const Pb__ExamSetup *setup,
               const Pb__ExamResult *result)
{
	const Pb__ExamPlan *plan = setup->plan;

	if (plan_is_on_screen(plan->kind))
		draw_screen_exam(canvas, area, plan, result);
	else if (plan->kind == EXAM_KIND_RANGE)
		draw_range(canvas, area, plan, result);
	else if (plan->kind == EXAM_KIND_POSITION)
		draw_position(canvas, area, plan, result);
	else if (plan->kind == EXAM_KIND_SPINE)
		draw_spine(canvas, area, plan, result);
	else if (result->gait && result->gait->input)
		draw_walk(canvas, area, result->gait);
}
