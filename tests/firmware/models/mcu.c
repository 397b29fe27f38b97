#include "tests/firmware/models/mcu.h"

#include <avr_extint.h>
#include <avr_ioport.h>
#include <sim_elf.h>
#include <stdio.h>

enum {
	RAM_START = 0x100,
	PAINT = 0xc5,
	BEAT_US = 50,
	TRAP_ADDRESS = 0x6ff0
};

struct mcu mcu;

static uint8_t pin_masks[4], pin_levels[4];

static void count_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
	(void)avr;
	mcu.slept_cycles += cycles;
}

static avr_cycle_count_t on_beat(avr_t *avr, avr_cycle_count_t when, void *unused)
{
	(void)unused;
	mcu.beat();
	return when + avr->frequency / 1000000 * BEAT_US;
}

static void on_reset(avr_t *avr)
{
	if (mcu.core_reset)
		mcu.core_reset(avr);
	mcu.resets++;
}

static void apply_pins(int index)
{
	const char port = (char)('A' + index);

	avr_ioctl(mcu.avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port),
	          &(avr_ioport_external_t){ port, pin_masks[index], pin_levels[index] });
}

void mcu_set_pin(char port, int pin, bool high)
{
	const int index = port - 'A';

	pin_masks[index] |= 1 << pin;
	pin_levels[index] = (uint8_t)((pin_levels[index] & ~(1 << pin)) | high << pin);
	apply_pins(index);
	avr_raise_irq(avr_io_getirq(mcu.avr, AVR_IOCTL_IOPORT_GETIRQ(port), pin), high);
}

/* A reset drops timers and the levels of pins. */
static void reconnect(void)
{
	for (uint8_t line = 0; line < 8; line++)
		avr_extint_set_strict_lvl_trig(mcu.avr, line, false);
	for (int index = 1; index < 4; index++)
		for (int pin = 0; pin < 8; pin++) {
			const bool high = pin_levels[index] >> pin & 1;

			if (!(pin_masks[index] >> pin & 1))
				continue;
			mcu_set_pin((char)('A' + index), pin, !high);
			mcu_set_pin((char)('A' + index), pin, high);
		}
	avr_cycle_timer_register_usec(mcu.avr, BEAT_US, on_beat, NULL);
	mcu.after_reset();
}

void mcu_load(const char *core, const char *image, uint32_t hz, void (*beat)(void),
              void (*after_reset)(void))
{
	elf_firmware_t firmware = { 0 };
	char path[1024];

	snprintf(path, sizeof(path), "%s/%s.elf", FIRMWARE_DIR, image);
	CHECK(elf_read_firmware(path, &firmware) == 0);
	mcu = (struct mcu){ avr_make_mcu_by_name(core), firmware.datasize + firmware.bsssize,
		            .beat = beat, .after_reset = after_reset };
	CHECK(mcu.avr);
	/* There is no ATmega32U2, but an AT90USB162 with its memories is one. */
	if (strcmp(core, "at90usb162") == 0) {
		mcu.avr->flashend = 0x7fff;
		mcu.avr->ramend = 0x4ff;
	}
	avr_init(mcu.avr);
	firmware.frequency = hz;
	firmware.eesize = 0;
	avr_load_firmware(mcu.avr, &firmware);
	mcu.avr->sleep = count_sleep;
	mcu.core_reset = mcu.avr->reset;
	mcu.avr->reset = on_reset;
	memset(mcu.avr->data + RAM_START, PAINT, mcu.avr->ramend + 1U - RAM_START);
	memset(pin_masks, 0, sizeof(pin_masks));
	reconnect();
}

void mcu_reset(void)
{
	avr_reset(mcu.avr);
	reconnect();
}

void mcu_run(double seconds)
{
	const avr_cycle_count_t end =
		mcu.avr->cycle + (avr_cycle_count_t)(seconds * mcu.avr->frequency);

	while (mcu.avr->cycle < end) {
		const int resets = mcu.resets, state = avr_run(mcu.avr);

		CHECK(state == cpu_Running || state == cpu_Sleeping);
		if (mcu.resets != resets)
			reconnect();
	}
}

double mcu_time_s(void)
{
	return (double)mcu.avr->cycle / mcu.avr->frequency;
}

void mcu_hang(void)
{
	while (mcu.avr->state != cpu_Sleeping)
		mcu_run(1e-6);
	memcpy(mcu.avr->flash + TRAP_ADDRESS, (uint8_t[]){ 0xff, 0xcf }, 2);
	mcu.avr->pc = TRAP_ADDRESS;
	mcu.avr->state = cpu_Running;
}

double mcu_load_share(void)
{
	return 1 - (double)mcu.slept_cycles / (double)mcu.avr->cycle;
}

unsigned mcu_stack_bytes(void)
{
	/* Past .noinit, which the ELF reader does not count. */
	unsigned address = RAM_START + mcu.static_ram + 4;

	while (mcu.avr->data[address] == PAINT)
		address++;
	return mcu.avr->ramend + 1U - address;
}
