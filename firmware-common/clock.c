#include "firmware-common/clock.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <util/atomic.h>

#define COUNTS_PER_US (F_CPU / 8000000UL)
#define TURN_US (65536UL / COUNTS_PER_US)

_Static_assert(F_CPU == 8000000UL || F_CPU == 16000000UL, "the prescalers are for 8 or 16 MHz");

static volatile uint32_t turn_start_us = UINT32_MAX - 2000000UL;

ISR(TIMER1_OVF_vect)
{
	turn_start_us += TURN_US;
}

ISR(TIMER0_COMPA_vect)
{
	clock_tick();
}

void clock_init(void)
{
	TCCR1A = 0;
	TCCR1B = _BV(CS11);
	TIMSK1 = _BV(TOIE1);
	TCCR0A = _BV(WGM01);
	OCR0A = F_CPU / 64 / 1000 - 1;
	TCCR0B = _BV(CS01) | _BV(CS00);
	TIMSK0 = _BV(OCIE0A);
}

static uint32_t read(uint16_t *count)
{
	uint32_t start_us = 0;
	bool overflowed = false;

	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		*count = TCNT1;
		overflowed = TIFR1 & _BV(TOV1);
		start_us = turn_start_us;
	}
	/* The overflow's interrupt had not run yet. */
	if (overflowed && *count < 0x8000)
		start_us += TURN_US;
	return start_us + *count / COUNTS_PER_US;
}

uint32_t clock_us(void)
{
	uint16_t count = 0;

	return read(&count);
}

uint32_t clock_us_at(uint16_t count)
{
	uint16_t count_now = 0;
	const uint32_t now_us = read(&count_now);

	return now_us - (uint16_t)(count_now - count) / COUNTS_PER_US;
}

void clock_sleep_unless(const volatile bool *ready)
{
	cli();
	if (!*ready) {
		sleep_enable();
		/* The instruction after this one runs before any interrupt. */
		sei();
		sleep_cpu();
		sleep_disable();
	}
	sei();
}
