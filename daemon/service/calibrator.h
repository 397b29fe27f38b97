/* Leads one calibration at a time. Its result takes effect only once it is on disk. */
#pragma once

#include "daemon/core/calibration/procedure.h"
#include "daemon/service/head_channel.h"
#include "daemon/service/laser.h"
#include "daemon/service/wheel_channel.h"

/* Starts zeroed but for the first five fields. */
struct calibrator {
	struct head_channel *head;
	struct wheel_channel *wheel;
	struct laser *laser;
	void (*changed)(void *data);
	void *data;

	struct procedure procedure;
	struct channel *channel;
	struct shelf_entry *entry;
	uint32_t attempt;
	bool saving;
	int64_t asked_ns;
	char screen_name[64];
};

bool calibrator_request(struct calibrator *calibrator, const Pb__Calibrate *request,
                        struct problem *problem);

/* These three take any channel, and pass over one that is not being calibrated. */
void calibrator_sample(struct calibrator *calibrator, const struct channel *channel,
                       const struct sample *raw);
void calibrator_interrupt(struct calibrator *calibrator, const struct channel *channel);
struct cue calibrator_cue(const struct calibrator *calibrator, const struct channel *channel);

void calibrator_next(struct calibrator *calibrator);

/* Gives up a calibration that no client attends. Call it about once a second. */
void calibrator_check(struct calibrator *calibrator, int64_t time_ns);

bool calibrator_busy(const struct calibrator *calibrator);
Pb__CalibrationProgress *calibrator_progress(const struct calibrator *calibrator,
                                             struct arena *arena);
