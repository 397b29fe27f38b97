/* A shipped ELF file running in simavr. */
#pragma once

#include <sim_avr.h>

#include "tests/support/check.h"

struct mcu {
	avr_t *avr;
	unsigned static_ram;
	uint64_t slept_cycles;
	int resets;
	/* The board's: every 50 us, and after each reset. */
	void (*beat)(void);
	void (*after_reset)(void);
	void (*core_reset)(avr_t *avr);
};

/* simavr's callbacks have no room for a context, so there is one of these at a time. */
extern struct mcu mcu;

void mcu_load(const char *core, const char *image, uint32_t hz, void (*beat)(void),
              void (*after_reset)(void));
void mcu_reset(void);
void mcu_run(double seconds);
double mcu_time_s(void);

void mcu_set_pin(char port, int pin, bool high);

/* Traps the main loop in a jump to itself, with interrupts still running. */
void mcu_hang(void);

/* The share of the time that it has not slept, and the most stack that it has used. */
double mcu_load_share(void);
unsigned mcu_stack_bytes(void);
