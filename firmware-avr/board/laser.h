/* The laser, which nothing can leave on: it has to be asked for again and again. */
#pragma once

#include <stdbool.h>

void laser_init(void);

/* On, for WIRE_LASER_HOLD_MS from now. */
void laser_hold(void);
void laser_off(void);
bool laser_is_on(void);
