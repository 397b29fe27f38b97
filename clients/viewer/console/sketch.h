/* A shape being edited, with its undo history. */
#pragma once

#include <glib.h>

#include "daemon/core/neck/shape.h"

struct sketch_point {
	struct point place_mm;
	bool is_marker;
};

/* Starts zeroed. */
struct sketch {
	struct sketch_state {
		struct sketch_point points[SHAPE_POINTS_MAX];
		size_t count;
		double width_mm;
		bool closed;
	} now;
	GQueue undone, past;
};

/* Call it before each change that can be undone. */
void sketch_remember(struct sketch *sketch);
void sketch_undo(struct sketch *sketch);
void sketch_redo(struct sketch *sketch);

void sketch_insert(struct sketch *sketch, size_t index, struct point place_mm);
void sketch_remove(struct sketch *sketch, size_t index);
/* The nearest within that distance, or -1. */
int sketch_point_near(const struct sketch *sketch, struct point place_mm, double within_mm);

void sketch_load(struct sketch *sketch, const Pb__Shape *shape);
Pb__Shape *sketch_shape(const struct sketch *sketch, struct arena *arena);
