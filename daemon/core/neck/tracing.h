/* Scores a path against a corridor, point by point. docs/exams.md defines the scores. */
#pragma once

#include "daemon/core/exam/scores.h"
#include "daemon/core/neck/smoothness.h"

/* Starts zeroed but for the shape. */
struct tracing {
	const Pb__Shape *shape;
	/* False before the first point, and to leave the way to the next one out. */
	bool joined;
	struct point last_mm;
	double deviation_mm;
	/* Outside, or not yet far enough back in for another exit to count. */
	bool strayed;
	double time_s, length_mm, outside_s, outside_mm, deviation_mm_s, max_deviation_mm;
	unsigned exits;
	double marker_times_s[SHAPE_MARKERS_MAX];
	size_t markers_reached;
	struct smoothness smoothness;
};

/* Returns whether the point is outside. */
bool tracing_add(struct tracing *tracing, struct point place_mm, double dt_s);
/* Smoothness takes a Fourier transform, so live scores go without. */
void tracing_scores(const struct tracing *tracing, bool with_smoothness, struct scores *scores);
void tracing_marker_scores(const struct tracing *tracing, struct scores *scores);
