#include "tests/firmware/models/wheel_board.h"

#include <avr_ioport.h>
#include <avr_uart.h>

enum {
	TWBR = 0xb8,
	TWSR = 0xb9,
	TWDR = 0xbb,
	TWCR = 0xbc,
	UCSR0A = 0xc0,
	UCSR0C = 0xc2,
	UBRR0L = 0xc4
};
enum {
	TWINT = 0x80,
	TWEA = 0x40,
	TWSTA = 0x20,
	TWSTO = 0x10,
	TWEN = 0x04,
	SDA = 4,
	SCL = 5
};

struct wheel_board wheel_board;

/* simavr's own TWI gives wrong status codes, so this master follows the data sheet instead. */
static struct twi {
	enum {
		IDLE,
		ADDRESS,
		REGISTER,
		WRITING,
		READING
	} phase;
	uint8_t status;
	bool scl_pulled;
} twi;

static avr_cycle_count_t twi_done(avr_t *avr, avr_cycle_count_t when, void *unused)
{
	(void)when;
	(void)unused;
	avr->data[TWSR] = twi.status;
	avr->data[TWCR] =
		avr->data[TWCR] & TWSTO ? avr->data[TWCR] & ~TWSTO : avr->data[TWCR] | TWINT;
	return 0;
}

static uint8_t twi_step(uint8_t control, uint8_t *data)
{
	struct chip_model *imu = &wheel_board.imu;
	const bool repeated = twi.phase != IDLE;

	if (control & (TWSTA | TWSTO)) {
		twi.phase = control & TWSTA ? ADDRESS : IDLE;
		return control & TWSTO ? 0xf8 : repeated ? 0x10 : 0x08;
	}
	switch (twi.phase) {
	case ADDRESS:
		twi.phase = *data & 1 ? READING : REGISTER;
		return (*data & 1 ? 0x40 : 0x18) +
		       (chip_model_answers(imu, *data >> 1, mcu_time_s()) ? 0 : 8);
	case REGISTER:
		imu->pointer = *data;
		twi.phase = WRITING;
		return 0x28;
	case WRITING:
		chip_model_write(imu, *data, mcu_time_s());
		return 0x28;
	case READING:
		*data = chip_model_read(imu);
		return control & TWEA ? 0x50 : 0x58;
	default:
		FAIL("a transfer without a start");
	}
}

static void twi_control(avr_t *avr, avr_io_addr_t address, uint8_t value, void *unused)
{
	const unsigned bit_cycles = 16 + 2U * avr->data[TWBR];

	(void)unused;
	avr->data[address] = value & ~TWINT;
	avr_cycle_timer_cancel(avr, twi_done, NULL);
	if (!(value & TWEN))
		twi.phase = IDLE;
	/* On a busy bus the unit waits for ever. */
	if (!(value & TWEN) || !(value & TWINT) || wheel_board.sda_held)
		return;
	CHECK(bit_cycles >= 40);
	twi.status = twi_step(value, &avr->data[TWDR]);
	avr_cycle_timer_register(avr, (value & (TWSTA | TWSTO) ? 1UL : 9UL) * bit_cycles, twi_done,
	                         NULL);
}

static void on_direction(avr_irq_t *irq, uint32_t outputs, void *unused)
{
	const bool pulled = outputs >> SCL & 1;

	(void)irq;
	(void)unused;
	CHECK(!outputs || !(mcu.avr->data[TWCR] & TWEN));
	wheel_board_hold_sda(wheel_board.sda_held -
	                     (pulled && !twi.scl_pulled && wheel_board.sda_held > 0));
	twi.scl_pulled = pulled;
}

void wheel_board_hold_sda(int pulses)
{
	wheel_board.sda_held = pulses;
	mcu_set_pin('C', SDA, pulses == 0);
	mcu_set_pin('C', SCL, true);
}

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused)
{
	const uint8_t byte = (uint8_t)value, *registers = mcu.avr->data;

	(void)irq;
	(void)unused;
	/* 500000 baud, 8N1. */
	CHECK((registers[UCSR0A] & 0x02) && registers[UBRR0L] == 3 && registers[UCSR0C] == 0x06);
	wheel_board.receive(&byte, 1);
}

void wheel_board_jump(long position)
{
	wheel_board.position = position;
	/* A leads B when rolling forwards. */
	mcu_set_pin('D', 2, !((position + 1) & 2));
	mcu_set_pin('D', 3, !(position & 2));
}

static avr_cycle_count_t next_edge(avr_t *avr, avr_cycle_count_t when, void *unused)
{
	(void)avr;
	(void)unused;
	if (wheel_board.position == wheel_board.goal)
		return 0;
	wheel_board_jump(wheel_board.position + (wheel_board.goal > wheel_board.position ? 1 : -1));
	return when + wheel_board.edge_cycles;
}

void wheel_board_roll(long goal, double edges_per_s)
{
	wheel_board.goal = goal;
	wheel_board.edge_cycles = (avr_cycle_count_t)(mcu.avr->frequency / edges_per_s);
	avr_cycle_timer_register(mcu.avr, wheel_board.edge_cycles, next_edge, NULL);
}

void wheel_board_press(bool down)
{
	mcu_set_pin('D', 4, !down);
}

static void beat(void)
{
	chip_model_advance(&wheel_board.imu, mcu_time_s());
	mcu_set_pin('B', 0, wheel_board.imu.ready);
}

static void after_reset(void)
{
	twi = (struct twi){ IDLE };
	avr_ioctl(mcu.avr, AVR_IOCTL_UART_SET_FLAGS('0'), &(uint32_t){ 0 });
}

void wheel_board_init(void (*receive)(const uint8_t *bytes, size_t size))
{
	wheel_board = (struct wheel_board){ .receive = receive };
	world_init();
	chip_model_init(&wheel_board.imu, MPU6050);
	mcu_load("atmega328p", "wheel", 16000000, beat, after_reset);
	mcu.avr->io[AVR_DATA_TO_IO(TWCR)].w.c = twi_control;
	mcu.avr->io[AVR_DATA_TO_IO(TWDR)].w.c = NULL;
	mcu.avr->io[AVR_DATA_TO_IO(TWDR)].r.c = NULL;
	avr_irq_register_notify(avr_io_getirq(mcu.avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
	                        on_byte, NULL);
	avr_irq_register_notify(
		avr_io_getirq(mcu.avr, AVR_IOCTL_IOPORT_GETIRQ('C'), IOPORT_IRQ_DIRECTION_ALL),
		on_direction, NULL);
	wheel_board_hold_sda(0);
	wheel_board_jump(0);
	wheel_board_press(false);
}
