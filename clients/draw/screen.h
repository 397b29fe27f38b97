/* What lies on the patient's screen: the corridor, the spot's path and targets. */
#pragma once

#include "clients/draw/canvas.h"
#include "daemon/core/neck/shape.h"
#include "proto/common/vec3.h"

/* From millimetres on the screen to the canvas, by a homography in rows. */
struct screen_view {
	struct vec3 rows[3];
};

/* Shows a box as large as fits. */
struct screen_view view_of_box(struct rect area, struct box box_mm);
/* Fills the area as the projector's image, so that a millimetre is a millimetre on the wall. */
struct screen_view view_of_image(struct rect area, const double image_from_mm[9]);
struct point view_at(const struct screen_view *view, struct point place_mm);
/* At the centre. */
double view_scale(const struct screen_view *view);

void draw_corridor(struct canvas *canvas, const struct screen_view *view, const Pb__Shape *shape);
/* Those that are reached are filled. */
void draw_markers(struct canvas *canvas, const struct screen_view *view, const Pb__Shape *shape,
                  size_t reached);
/* The points from `first` up to before `end`. An excursion is thicker as well as of another colour.
 */
void draw_trace(struct canvas *canvas, const struct screen_view *view, const Pb__Trace *trace,
                size_t first, size_t end, bool with_excursions);
void draw_target(struct canvas *canvas, const struct screen_view *view, const Pb__Target *target);
void draw_spot(struct canvas *canvas, struct point place, bool outside);

/* The whole of the screen that a plan was made for. */
struct box plan_area(const Pb__ExamPlan *plan);
void draw_screen_exam(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                      const Pb__ExamResult *result);
