/* The patient's screen, as a window of its own and as a mirror on the console. */
#pragma once

#include "clients/viewer/app.h"

/* The monitor counts from 1; 0 is the last, and -1 a plain window. */
GtkWindow *patient_window_open(struct app *app, int monitor);
/* With the shape of the projector's image. */
GtkWidget *mirror_new(struct app *app);
/* Draws a scene in the middle of an area, with the image's shape. */
void stage_fit(struct stage *stage, GtkWidget *widget, cairo_t *cr, struct rect area,
               const struct scene *scene);
