/* The sample table, which replay and every file command read. Problems name the file. */
#pragma once

#include "proto/common/problem.h"
#include "proto/common/sample.h"
#include "proto/table/writer.h"

/* In the column `saturated`; 0 is neither. */
enum {
	SATURATED_ACCEL = 1,
	SATURATED_GYRO = 2
};

struct sample_table {
	struct table *table;
	const char *path;
	bool has_mag, has_temp, has_ticks;
};

/* `path` must outlive the table. */
bool sample_table_open(struct sample_table *samples, const char *path, struct problem *problem);
void sample_table_close(struct sample_table *samples);

/* Returns 1 with a sample, 0 at the end, or -1. */
int sample_table_next(struct sample_table *samples, struct sample *sample, struct problem *problem);

/* Loses no bit. The writer starts zeroed but for its stream and `json`. */
void sample_table_write(struct row_writer *writer, const struct sample *sample, bool is_wheel);
