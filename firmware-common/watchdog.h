#pragma once

#include <avr/io.h>
#include <stdint.h>

#define WATCHDOG_250_MS _BV(WDP2)

static inline void watchdog_feed(void)
{
	__asm__ volatile("wdr");
}

/* With interrupts off: the second write must come within four cycles of the first. */
static inline __attribute__((always_inline)) void watchdog_set(uint8_t mode)
{
	watchdog_feed();
	WDTCSR = _BV(WDCE) | _BV(WDE);
	WDTCSR = mode;
}
