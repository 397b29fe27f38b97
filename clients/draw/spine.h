/* Curves of the back: from the side, from behind, or from anywhere. */
#pragma once

#include "clients/draw/canvas.h"

struct spine_curve {
	const Pb__Path *path;
	size_t series;
	/* A finished sweep of the back has levels, and is drawn up from its sacrum. */
	bool is_back;
	/* From an earlier visit. */
	bool faint;
	/* Bent forward or back, so that it says nothing from behind. */
	bool is_bent;
};

struct spine_camera {
	/* 0 looks from behind, and 90 from the patient's right. Pitch looks down. */
	double yaw_deg, pitch_deg, zoom;
	/* While a curve grows, the picture keeps room for one this long. */
	double room_mm;
	bool with_floor;
};

/* The first curve gets the names of its levels. */
void draw_curves(struct canvas *canvas, struct rect area, const struct spine_curve *curves,
                 size_t count, struct spine_camera camera);
/* The sagittal and the frontal view, side by side. */
void draw_planes(struct canvas *canvas, struct rect area, const struct spine_curve *curves,
                 size_t count, double room_mm);
/* Adds those that count, with their part's place in the plan as series. Returns the new count. */
size_t spine_curves_add(struct spine_curve *curves, size_t count, size_t room,
                        const Pb__ExamPlan *plan, const Pb__ExamResult *result, bool faint);
/* The key to those series. Returns its height. */
double draw_postures(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan);
void draw_spine(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                const Pb__ExamResult *result);
