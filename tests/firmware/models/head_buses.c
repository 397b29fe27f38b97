#include "tests/firmware/models/head_buses.h"

#include <avr_ioport.h>

#include "tests/firmware/models/head_board.h"

enum {
	PORTB = 0x25,
	SPCR = 0x4c,
	SPSR = 0x4d,
	SPDR = 0x4e,
	SPIF = 0x80,
	SDA = 4,
	SCL = 5
};

static struct {
	int bytes;
	uint8_t command, answer;
} spi;

static struct i2c {
	bool scl, sda, master_sda, chip_sda;
	enum {
		IDLE,
		ADDRESS,
		REGISTER,
		WRITING,
		READING
	} phase;
	struct chip_model *chip;
	int bit;
	uint8_t byte;
	avr_cycle_count_t fell;
} i2c;

static avr_cycle_count_t spi_done(avr_t *avr, avr_cycle_count_t when, void *unused)
{
	(void)when;
	(void)unused;
	avr->data[SPSR] |= SPIF;
	return 0;
}

/* simavr's own SPI takes 100 us for a byte at any rate, which would falsify the CPU's load. */
static void spi_write(avr_t *avr, avr_io_addr_t address, uint8_t value, void *unused)
{
	struct chip_model *gyro = &head_board.gyro;

	(void)address;
	(void)unused;
	/* Master, mode 3, high bit first, a quarter of the clock, and the chip selected. */
	CHECK(avr->data[SPCR] == 0x5c && !(avr->data[PORTB] & 1));
	spi.answer = 0xff;
	if (spi.bytes++ == 0) {
		spi.command = value;
		gyro->pointer = value & 0x3f;
	} else if (gyro->present) {
		if (spi.command & 0x80)
			spi.answer = chip_model_read(gyro);
		else
			chip_model_write(gyro, value, mcu_time_s());
		gyro->pointer -= !(spi.command & 0x40);
		mcu_set_pin('D', 0, gyro->ready);
	}
	avr_cycle_timer_register(avr, 32, spi_done, NULL);
}

static uint8_t spi_read(avr_t *avr, avr_io_addr_t address, void *unused)
{
	(void)address;
	(void)unused;
	avr->data[SPSR] &= ~SPIF;
	return spi.answer;
}

static void on_chip_select(avr_irq_t *irq, uint32_t high, void *unused)
{
	(void)irq;
	(void)unused;
	spi.bytes = high ? 0 : spi.bytes;
}

/* Returns whether it is acknowledged. */
static bool take_byte(void)
{
	if (i2c.phase == ADDRESS) {
		const uint8_t address = i2c.byte >> 1;

		i2c.chip = chip_model_answers(&head_board.accel, address, mcu_time_s())
		                   ? &head_board.accel
		           : chip_model_answers(&head_board.mag, address, mcu_time_s())
		                   ? &head_board.mag
		                   : NULL;
		i2c.phase = !i2c.chip ? IDLE : i2c.byte & 1 ? READING : REGISTER;
	} else if (i2c.phase == REGISTER) {
		i2c.chip->pointer = i2c.byte;
		i2c.phase = WRITING;
	} else {
		chip_model_write(i2c.chip, i2c.byte, mcu_time_s());
	}
	return i2c.phase != IDLE;
}

static void clock_rose(void)
{
	/* Fast mode wants the clock low for 1.3 us. */
	CHECK(mcu.avr->cycle - i2c.fell >= 11);
	if (i2c.bit < 8 && i2c.phase != READING)
		i2c.byte = (uint8_t)(i2c.byte << 1 | i2c.sda);
	if (i2c.bit == 8 && i2c.phase == READING && i2c.sda)
		i2c.phase = IDLE;
	i2c.bit++;
}

static void clock_fell(void)
{
	i2c.fell = mcu.avr->cycle;
	i2c.chip_sda = true;
	head_board.sda_held -= head_board.sda_held > 0;
	i2c.bit %= 9;
	if (i2c.phase == READING && i2c.bit == 0)
		i2c.byte = chip_model_read(i2c.chip);
	if (i2c.phase == READING && i2c.bit < 8)
		i2c.chip_sda = i2c.byte >> (7 - i2c.bit) & 1;
	else if (i2c.phase != READING && i2c.phase != IDLE && i2c.bit == 8)
		i2c.chip_sda = !take_byte();
}

static void show_lines(void)
{
	i2c.sda = i2c.master_sda && i2c.chip_sda && head_board.sda_held == 0;
	mcu_set_pin('B', SDA, i2c.sda);
	mcu_set_pin('B', SCL, i2c.scl);
}

static void on_direction(avr_irq_t *irq, uint32_t outputs, void *unused)
{
	const bool scl = !(outputs >> SCL & 1), sda = !(outputs >> SDA & 1);

	(void)irq;
	(void)unused;
	CHECK(!(mcu.avr->data[PORTB] & (1 << SDA | 1 << SCL)));
	if (scl && i2c.scl && sda != i2c.master_sda) {
		i2c.phase = sda || !i2c.sda ? IDLE : ADDRESS;
		i2c.bit = 0;
	} else if (scl && !i2c.scl) {
		clock_rose();
	} else if (!scl && i2c.scl) {
		clock_fell();
	}
	i2c.scl = scl;
	i2c.master_sda = sda;
	show_lines();
}

void head_board_hold_sda(int pulses)
{
	while (mcu.avr->state != cpu_Sleeping)
		mcu_run(1e-6);
	head_board.sda_held = pulses;
	show_lines();
}

void head_buses_connect(void)
{
	avr_t *avr = mcu.avr;

	spi.bytes = 0;
	i2c = (struct i2c){ true, true, true, true };
	avr->io[AVR_DATA_TO_IO(SPDR)].w.c = spi_write;
	avr->io[AVR_DATA_TO_IO(SPDR)].r.c = spi_read;
	avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 0), on_chip_select,
	                        NULL);
	avr_irq_register_notify(
		avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('B'), IOPORT_IRQ_DIRECTION_ALL),
		on_direction, NULL);
	show_lines();
}
