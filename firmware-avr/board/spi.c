#include "board/board.h"
#include "board/pins.h"

/* The first byte of a transfer to an ST chip. */
enum {
	READ = 0x80,
	INCREMENT = 0x40
};

void spi_init(void)
{
	/* The pull-up makes a missing chip read 0xff. */
	PORTB = _BV(GYRO_CS) | _BV(SPI_MISO);
	DDRB = _BV(GYRO_CS) | _BV(SPI_SCK) | _BV(SPI_MOSI);
	/* Mode 3, at a quarter of the clock. */
	SPCR = _BV(SPE) | _BV(MSTR) | _BV(CPOL) | _BV(CPHA);
}

static bool exchange(uint8_t *byte)
{
	SPDR = *byte;
	for (uint8_t tries = UINT8_MAX; tries > 0; tries--)
		if (SPSR & _BV(SPIF)) {
			*byte = SPDR;
			return true;
		}
	return false;
}

static enum bus_result transfer(uint8_t command, uint8_t *bytes, uint8_t count)
{
	PORTB &= (uint8_t)~_BV(GYRO_CS);

	bool ok = exchange(&command);

	while (ok && count--)
		ok = exchange(bytes++);
	PORTB |= _BV(GYRO_CS);
	if (!ok)
		spi_init();
	return ok ? BUS_OK : BUS_STUCK;
}

static enum bus_result spi_read(uint8_t address, uint8_t first_register, uint8_t *bytes,
                                uint8_t count)
{
	(void)address;
	return transfer(READ | INCREMENT | first_register, bytes, count);
}

static enum bus_result spi_write(uint8_t address, uint8_t reg, uint8_t value)
{
	(void)address;
	return transfer(reg, &value, 1);
}

const struct bus spi_bus = { spi_read, spi_write };
