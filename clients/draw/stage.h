/*
 * The patient's screen. The corridor and the path so far lie on a layer that only ever gets the
 * new points added, so a frame costs the same however long the exam has run.
 */
#pragma once

#include "clients/draw/screen.h"

/* Any pointer may be NULL. */
struct scene {
	const Pb__Screen *screen;
	const Pb__Display *display;
	const Pb__CalibrationProgress *calibration;
	const Pb__ExamPlan *plan;
	const Pb__Exam *exam;
	const Pb__Spot *spot;
	const Pb__Trace *trace;
	/* Differs whenever the plan changes, or the trace does other than grow. */
	uint64_t epoch;
	/* Shown when there is no exam. */
	const char *message;
	bool simulated;
};

/* Starts zeroed. */
struct stage {
	cairo_surface_t *layer;
	size_t points_drawn;
	struct stage_key {
		struct screen_view view;
		double width, height, scale;
		uint64_t epoch, shown;
	} key;
};

/* `scale` is pixels for each unit of cairo's. */
void stage_draw(struct stage *stage, cairo_t *cr, double width, double height, double scale,
                const struct scene *scene);
void stage_release(struct stage *stage);
/* Of the image that a scene is meant for: its extent, and its width over its height. */
struct box scene_box(const struct scene *scene);
double scene_aspect(const struct scene *scene);
