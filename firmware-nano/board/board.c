#include "board/board.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "board/encoder.h"
#include "board/pins.h"
#include "firmware-common/bus.h"
#include "firmware-common/clock.h"
#include "firmware-common/outbox.h"
#include "firmware-common/watchdog.h"

/*
 * The old bootloader loops for ever after a watchdog reset. So the watchdog interrupts, and the
 * firmware restarts itself; only with Optiboot may a reset back that up.
 */
#ifdef OPTIBOOT
#define WATCHDOG_MODE (_BV(WDIE) | _BV(WDE))
#else
#define WATCHDOG_MODE _BV(WDIE)
#endif

#define HUNG_MARK 0x68756e67UL

static volatile uint32_t hung_mark __attribute__((section(".noinit")));

volatile bool board_imu_signalled;

ISR(WDT_vect)
{
	hung_mark = HUNG_MARK;
	__asm__ volatile("jmp 0");
}

ISR(TIMER1_CAPT_vect)
{
	board_imu_signalled = true;
}

ISR(USART_UDRE_vect)
{
	if (outbox_empty())
		UCSR0B = _BV(TXEN0);
	else
		UDR0 = outbox_take();
}

void clock_tick(void)
{
}

bool board_init(void)
{
	const bool hung = hung_mark == HUNG_MARK;

	hung_mark = 0;
	MCUSR = 0;
	watchdog_set(WATCHDOG_MODE | WATCHDOG_250_MS);

	PORTD = _BV(ENCODER_A) | _BV(ENCODER_B) | _BV(BUTTON);
	UCSR0A = _BV(U2X0);
	UBRR0 = F_CPU / 8 / WIRE_SERIAL_BAUD - 1;
	UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
	UCSR0B = _BV(TXEN0);
	i2c_init();
	clock_init();
	TCCR1B |= _BV(ICNC1) | _BV(ICES1);
	TIMSK1 |= _BV(ICIE1);
	encoder_init();
	sei();
	return hung;
}

bool board_imu_ready(uint32_t *time_us)
{
	uint16_t count = 0;

	if (!board_imu_signalled)
		return false;
	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		board_imu_signalled = false;
		count = ICR1;
	}
	*time_us = clock_us_at(count);
	return true;
}

bool board_button_contact(void)
{
	return !(PIND & _BV(BUTTON));
}

void board_send(void)
{
	if (!outbox_empty())
		UCSR0B = _BV(TXEN0) | _BV(UDRIE0);
}
