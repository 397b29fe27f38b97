/* What is known about one device's errors, and how they are taken out of its samples. */
#pragma once

#include "daemon/core/motion/quat.h"
#include "daemon/core/motion/thermal.h"
#include "proto/common/sample.h"

enum calibration_part {
	CALIBRATION_GYRO,
	CALIBRATION_GYRO_SCALE,
	CALIBRATION_ACCEL,
	CALIBRATION_MAG,
	CALIBRATION_MOUNT,
	CALIBRATION_WHEEL,
	CALIBRATION_TEMPERATURE,
	CALIBRATION_PARTS,
};

extern const char *const calibration_part_names[CALIBRATION_PARTS];

struct calibration {
	bool done[CALIBRATION_PARTS];
	struct vec3 gyro_bias_rads;
	/* NaN if the device has no thermometer. */
	double gyro_bias_temp_c;
	struct vec3 gyro_scale;
	struct thermal thermal;
	struct vec3 accel_offset_ms2, accel_scale;
	struct vec3 mag_offset_ut, mag_matrix[3];
	struct quat body_from_sensor;
	double wheel_mm_per_tick;
};

/* A calibration in use. */
struct corrector {
	struct calibration calibration;
	struct thermal_curve curve;
	/* Brings the curve through the bias that was measured. */
	struct vec3 offset_rads;
	/* Smoothed, since a thermometer's whole degrees would show as steps in the bias. */
	double temp_c;
	/* The bias that was last taken off, in the sensor's axes. */
	struct vec3 bias_rads;
};

/* One that changes nothing. */
void calibration_init(struct calibration *calibration);

void corrector_init(struct corrector *corrector, const struct calibration *calibration);

/* Offsets, then gains, then the mounting. */
void corrector_apply(struct corrector *corrector, struct sample *sample, double dt_s);

/* The raw rate that would have been corrected to this one. */
struct vec3 corrector_raw_rate(const struct corrector *corrector, struct vec3 gyro_rads);
