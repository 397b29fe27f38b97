/* The quadrature encoder. Ticks grow when A leads B. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

void encoder_init(void);

/* Call it at least every 300 ms, in which even 90,000 edges a second fit 16 bits. */
int32_t encoder_ticks(void);

/* Both channels changed at once, so the direction was lost. */
uint16_t encoder_illegal_steps(void);

/* Over the last quarter of a second. Call it often. */
bool encoder_too_fast(void);
