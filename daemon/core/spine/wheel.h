/*
 * The wheel's pipeline: raw samples in, the point on the skin out.
 *
 * Points are in the patient's frame, from where the last sweep began. They flow between sweeps
 * too. The button starts a sweep, a press during one marks a landmark, and holding it with the
 * wheel at a stand ends the sweep.
 */
#pragma once

#include "daemon/core/motion/motion.h"
#include "daemon/core/spine/paper.h"
#include "daemon/core/spine/sweep.h"
#include "sensord.pb-c.h"

#define WHEEL_HOLD_TO_END_S 1.0

struct wheel_settings {
	enum method method;
	struct wheel_geometry geometry;
	/* Keeps the live path when a sweep ends. */
	bool unrefined;
	/* For a table: unless it shows the press that starts, even a long one is a landmark. */
	bool ends_as_started;
};

struct wheel {
	struct wheel_settings settings;
	struct motion motion;
	struct spine_paper paper;
	struct roll roll;
	struct roll_mark marks[ROLL_MARKS_NEAR + 1];
	size_t mark_count;
	struct vec3 turned_rad;
	struct quat patient_from_world;
	double ticks;

	bool pressed, pressed_to_start;
	/* A press that may yet prove to be a landmark or the end. */
	bool undecided;
	double pressed_s, pressed_mm;
	size_t pressed_at;

	bool sweeping;
	/* Whole, and refined, from its end until the next start. A full one ends by itself. */
	struct sweep sweep;

	/* The results for the last sample; its time and quality are in motion.sample. */
	struct vec3 point_mm;
	double rolled_mm;
};

/* `storage` gives the arrays and capacity for sweeps. */
void wheel_init(struct wheel *wheel, const struct wheel_settings *settings,
                const struct calibration *calibration, const struct sweep *storage);

/* Returns what the button did. */
Pb__SweepAction wheel_update(struct wheel *wheel, const struct sample *raw);

/*
 * What the button does, for those who have none. The first point is the next sample's. False if
 * there is no sweep to mark or end.
 */
bool wheel_act(struct wheel *wheel, Pb__SweepAction action);
