/* Corridors to trace: the built-in ones, and the geometry of any. */
#pragma once

#include "daemon/core/neck/point.h"
#include "proto/common/problem.h"
#include "proto/message/arena.h"

enum {
	SHAPE_POINTS_MAX = 2000,
	SHAPE_MARKERS_MAX = 64,
	SHAPE_NAME_MAX = 100,
};

#define SHAPE_REACH_MAX_MM 100000.0

/* Ends with NULL. */
extern const char *const shape_names[];

/* A built-in one, 1000 mm across and without a width. NULL if there is none of that name. */
Pb__Shape *shape_new(struct arena *arena, const char *name);
/* The functions below take only a shape that has passed this. */
bool shape_check(const Pb__Shape *shape, struct problem *problem);

/* A closed shape comes round to its first point once more. */
size_t shape_segments(const Pb__Shape *shape);
struct point shape_point(const Pb__Shape *shape, size_t index);
double shape_length_mm(const Pb__Shape *shape);
struct point shape_at(const Pb__Shape *shape, double along_mm);

struct box {
	struct point low, high;
};

/* Of the centre line. */
struct box shape_box(const Pb__Shape *shape);
/* Centres it, with its longer side at this size. */
void shape_resize(Pb__Shape *shape, double size_mm);

/* From the centre line. */
double shape_distance_mm(const Pb__Shape *shape, struct point place_mm);
/* How far along the nearest point is, of those between two distances along the shape. */
double shape_nearest_mm(const Pb__Shape *shape, struct point place_mm, double from_mm,
                        double to_mm);
