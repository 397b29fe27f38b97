/* What the commands that run a sample table through the core share. */
#pragma once

#include "clients/ctl/ctl.h"
#include "daemon/core/motion/motion.h"
#include "proto/table/samples.h"

struct motion_input {
	int method;
	const char *calibration_path;
	struct calibration calibration;
	struct sample_table table;
};

/* Parses the command line with --method and --calibration added, and opens the table. */
bool motion_input_open(struct ctl *ctl, struct motion_input *input,
                       const struct option_spec *options);

/* `path` may be NULL, for one that changes nothing. */
bool calibration_read(struct ctl *ctl, const char *path, struct calibration *calibration);

bool run_spine(struct ctl *ctl);
bool run_trace(struct ctl *ctl);
bool run_gait(struct ctl *ctl);
