/* A walk's signal with its bouts, its spectra and Algorithm 4's curve; and a link as a QR code. */
#pragma once

#include "clients/draw/canvas.h"

void draw_walk(struct canvas *canvas, struct rect area, const Pb__Gait *gait);
/* Black on white in any palette, and as large as fits. */
void draw_code(struct canvas *canvas, struct rect area, const char *text);
