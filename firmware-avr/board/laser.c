#include "board/laser.h"

#include <util/atomic.h>

#include "board/pins.h"
#include "firmware-common/clock.h"
#include "proto/wire/messages.h"

static volatile uint16_t left_ms;

void laser_init(void)
{
	laser_off();
	DDRD |= _BV(LASER);
}

void laser_hold(void)
{
	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		left_ms = WIRE_LASER_HOLD_MS;
		PORTD |= _BV(LASER);
	}
}

void laser_off(void)
{
	PORTD &= (uint8_t)~_BV(LASER);
}

bool laser_is_on(void)
{
	return PORTD & _BV(LASER);
}

void clock_tick(void)
{
	if (left_ms == 0)
		laser_off();
	else
		left_ms--;
}
