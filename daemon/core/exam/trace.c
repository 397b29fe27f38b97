#include "daemon/core/exam/trace.h"

#define SPACING_MM 2.0

static void halve(struct trace *trace)
{
	struct trace_point *points = trace->points;

	trace->count /= 2;
	for (size_t i = 0; i < trace->count; i++)
		points[i] = points[2 * i + points[2 * i + 1].outside];
	trace->spacing_mm = 2 * fmax(trace->spacing_mm, SPACING_MM);
}

void trace_add(struct trace *trace, double t_s, struct point place_mm, bool outside)
{
	const struct trace_point *last = trace->count ? &trace->points[trace->count - 1] : NULL;

	if (last && last->outside == outside &&
	    point_distance(place_mm, (struct point){ last->x_mm, last->y_mm }) <
	            fmax(trace->spacing_mm, SPACING_MM))
		return;
	if (trace->count == TRACE_POINTS_MAX)
		halve(trace);
	trace->points[trace->count++] =
		(struct trace_point){ (float)t_s, (float)place_mm.x, (float)place_mm.y, outside };
}

Pb__Trace *trace_message(struct arena *arena, const struct trace *trace)
{
	Pb__Trace *message = ARENA_NEW(arena, trace);
	const size_t count = trace->count;

	message->n_t_s = message->n_x_mm = message->n_y_mm = message->n_outside = count;
	message->t_s = arena_array(arena, count, sizeof(float));
	message->x_mm = arena_array(arena, count, sizeof(float));
	message->y_mm = arena_array(arena, count, sizeof(float));
	message->outside = arena_array(arena, count, sizeof(protobuf_c_boolean));
	for (size_t i = 0; i < count; i++) {
		message->t_s[i] = trace->points[i].t_s;
		message->x_mm[i] = trace->points[i].x_mm;
		message->y_mm[i] = trace->points[i].y_mm;
		message->outside[i] = trace->points[i].outside;
	}
	return message;
}
