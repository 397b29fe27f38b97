/* Time from the MCU's crystal: microseconds on Timer1, and a tick each millisecond on Timer0. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

void clock_init(void);

/* It starts two seconds before wrapping, so that no code gets by without handling that. */
uint32_t clock_us(void);

/* Of a value that Timer1 had within its last turn. */
uint32_t clock_us_at(uint16_t count);

/* The board's. Runs in the tick's interrupt, so also while the main loop hangs. */
void clock_tick(void);

static inline bool clock_passed(uint32_t time_us)
{
	return (int32_t)(clock_us() - time_us) >= 0;
}

static inline uint32_t clock_after_ms(uint16_t wait_ms)
{
	return clock_us() + 1000UL * wait_ms;
}

/* Until the next interrupt, unless `ready` is already set. */
void clock_sleep_unless(const volatile bool *ready);
