#pragma once

#include "clients/draw/canvas.h"

/* How to hold and move a device in one step of a calibration. */
void draw_calibration_step(struct canvas *canvas, struct rect area,
                           const Pb__CalibrationProgress *step);
