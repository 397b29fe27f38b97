/* The head sensor's pipeline: raw samples in, orientation and spot out. */
#pragma once

#include "daemon/core/motion/motion.h"
#include "daemon/core/neck/paper.h"
#include "daemon/core/neck/screen.h"

struct head_settings {
	enum method method;
	bool use_mag;
	/* To the screen, until a calibration has found it. */
	double distance_mm;
};

struct head {
	struct head_settings settings;
	struct motion motion;
	struct neck_paper paper;
	struct screen screen;
	bool centred;
	/* Heading was lost to saturation or a gap, and only recentring brings it back. */
	unsigned lost;
	/* The patient's frame at the last recentring, as the sensor and the world see it. */
	struct quat sensor_from_patient, world_from_neutral;

	/* The results for the last sample; its time and quality are in motion.sample. */
	struct quat orientation;
	/* What the spot is projected from. */
	struct quat pose;
	struct spot spot;
	unsigned spot_quality;
};

/* From the neutral pose, as Z-Y-X angles. */
struct head_angles {
	/* Positive to the left, nose down, and to the right. */
	double rotation_deg, flexion_deg, side_bend_deg;
};

void head_init(struct head *head, const struct head_settings *settings,
               const struct calibration *calibration);

/* Only as far as `orientation` and `pose`. Returns whether they are still finding the vertical. */
bool head_orient(struct head *head, const struct sample *raw);
void head_update(struct head *head, const struct sample *raw);

/* Makes the present pose the neutral one, pointing at the screen's centre. */
void head_recentre(struct head *head);

/* Takes a screen that was fitted to `pose` values of this head. */
void head_set_screen(struct head *head, const struct screen *screen);

/* The head's turn since the last recentring, in the patient's frame. */
struct quat head_from_neutral(const struct head *head);
struct head_angles head_angles_of(struct quat from_neutral);
