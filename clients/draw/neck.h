/* Range-of-motion dials, and the scatter of position errors. */
#pragma once

#include "clients/draw/canvas.h"
#include "daemon/core/neck/head.h"

/* NaN leaves a dial empty. */
void draw_head_angles(struct canvas *canvas, struct rect area, struct head_angles angles);
void draw_range(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                const Pb__ExamResult *result);
void draw_position(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                   const Pb__ExamResult *result);
