/* Axes with round ticks. */
#pragma once

#include "clients/draw/canvas.h"

struct plot {
	/* Inside the axes. */
	struct rect area;
	struct point low, high;
};

/* 1, 2 or 5 times a power of ten, for about that many steps. */
double round_step(double span, double steps);
struct point plot_at(const struct plot *plot, double x, double y);
/* Widens the y range to round values, and draws the grid. Without an x unit, x gets no ticks. */
struct plot plot_begin(struct canvas *canvas, struct rect area, struct point low, struct point high,
                       const char *x_unit);
/* Adds evenly spaced values to the path, no more of them than can be seen. */
void plot_values(struct canvas *canvas, const struct plot *plot, double first_x, double step_x,
                 const float *values, size_t count);
