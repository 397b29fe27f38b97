/* The spot's path in bounded memory: points keep a spacing, which doubles when it is full. */
#pragma once

#include <stdbool.h>

#include "daemon/core/neck/point.h"
#include "proto/message/arena.h"

enum {
	TRACE_POINTS_MAX = 4096
};

/* Starts zeroed. */
struct trace {
	struct trace_point {
		float t_s, x_mm, y_mm;
		bool outside;
	} points[TRACE_POINTS_MAX];
	size_t count;
	double spacing_mm;
};

void trace_add(struct trace *trace, double t_s, struct point place_mm, bool outside);
Pb__Trace *trace_message(struct arena *arena, const struct trace *trace);
