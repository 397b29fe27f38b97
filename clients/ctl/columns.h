/* The tables that both `watch` and the file commands print, so that they can be compared. */
#pragma once

#include "daemon/core/motion/quat.h"
#include "daemon/core/neck/screen.h"
#include "proto/table/writer.h"

/* Each writer starts zeroed but for its stream and `json`. A simulated table gets a last column. */
void write_orientation(struct row_writer *writer, double t_s, struct quat orientation,
                       unsigned quality);
void write_spot(struct row_writer *writer, double t_s, struct spot spot, unsigned quality);
void write_point(struct row_writer *writer, double t_s, struct vec3 point_mm, unsigned quality);
