#include "board/encoder.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "board/pins.h"
#include "firmware-common/clock.h"

#define CHANNELS (_BV(ENCODER_A) | _BV(ENCODER_B))

enum {
	ILLEGAL = 2
};
/* The PEC11R is rated for 60 turns a minute: 96 ticks a second, or 188 mm/s. */
enum {
	SLOTS = 5,
	RATED_TICKS = 24
};
#define SLOT_US 50000UL

_Static_assert(CHANNELS == 0x0c, "the table's index takes the pins as they lie");

/* By new state times four plus old state, with A as bit 0. A bounce is a step and its undoing. */
/* clang-format off */
static const int8_t steps[16] = {
	0, -1, 1, ILLEGAL,
	1, 0, ILLEGAL, -1,
	-1, ILLEGAL, 0, 1,
	ILLEGAL, 1, -1, 0,
};
/* clang-format on */

static uint8_t state;
static volatile uint16_t count, illegal_steps;

ISR(INT0_vect)
{
	const uint8_t pins = PIND & CHANNELS;
	const int8_t step = steps[pins | state];

	state = pins >> 2;
	if (step == ILLEGAL)
		illegal_steps++;
	else
		count += (uint16_t)step;
}

ISR(INT1_vect, ISR_ALIASOF(INT0_vect));

void encoder_init(void)
{
	state = (PIND & CHANNELS) >> 2;
	EICRA = _BV(ISC10) | _BV(ISC00);
	EIMSK = _BV(INT1) | _BV(INT0);
}

static uint16_t read(const volatile uint16_t *counter)
{
	uint16_t value = 0;

	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		value = *counter;
	}
	return value;
}

int32_t encoder_ticks(void)
{
	static uint32_t ticks;

	ticks += (uint32_t)(int16_t)(read(&count) - (uint16_t)ticks);
	return (int32_t)ticks;
}

uint16_t encoder_illegal_steps(void)
{
	return read(&illegal_steps);
}

bool encoder_too_fast(void)
{
	static uint16_t counts[SLOTS];
	static uint32_t slot_us;
	static uint8_t oldest;
	static bool too_fast;

	if (clock_us() - slot_us >= SLOT_US) {
		const uint16_t now = read(&count);
		const int16_t ticks = (int16_t)(now - counts[oldest]);

		slot_us = clock_us() - slot_us < 2 * SLOT_US ? slot_us + SLOT_US : clock_us();
		too_fast = ticks > RATED_TICKS || ticks < -RATED_TICKS;
		counts[oldest] = now;
		oldest = (oldest + 1) % SLOTS;
	}
	return too_fast;
}
