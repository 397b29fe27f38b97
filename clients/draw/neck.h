/* Range-of-motion dials, and the scatter of position errors. */
#pragma once

#include "clients/draw/canvas.h"

/* For rotation, flexion or side_bend. Either side, and the needle, may be NaN. */
void draw_dial(struct canvas *canvas, struct rect area, const char *part, double first_deg,
               double second_deg, double needle_deg);
void draw_range(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                const Pb__ExamResult *result);
void draw_position(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                   const Pb__ExamResult *result);
