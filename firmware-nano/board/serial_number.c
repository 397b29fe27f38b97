#include "board/serial_number.h"

#include <avr/eeprom.h>
#include <string.h>

#include "firmware-common/outbox.h"

/* The mark comes last, so that a power cut leaves no half number. It is also the format. */
enum {
	MARK = 0x51,
	MARK_AT = WIRE_SERIAL_SIZE,
	STIRS = 5 * WIRE_SERIAL_SIZE
};

static uint8_t stored[WIRE_SERIAL_SIZE + 1] EEMEM;
static uint8_t record[sizeof(stored)];
static uint8_t calls;

void serial_number_load(uint8_t serial[WIRE_SERIAL_SIZE])
{
	eeprom_read_block(record, stored, sizeof(record));
	if (record[MARK_AT] == MARK)
		memcpy(serial, record, WIRE_SERIAL_SIZE);
}

bool serial_number_ensure(uint8_t serial[WIRE_SERIAL_SIZE], const struct wire_sample *sample)
{
	if (record[MARK_AT] == MARK)
		return true;
	if (calls < STIRS) {
		uint8_t *byte = &record[calls++ % WIRE_SERIAL_SIZE];

		for (uint8_t axis = 0; axis < 3; axis++)
			*byte = (uint8_t)(*byte * 37U + (uint8_t)sample->gyro[axis] +
			                  11U * (uint8_t)sample->accel[axis]);
		return false;
	}

	const uint8_t at = calls - STIRS;

	if (!eeprom_is_ready())
		return false;
	eeprom_write_byte(&stored[at], at == MARK_AT ? MARK : record[at]);
	calls++;
	if (at == MARK_AT) {
		record[MARK_AT] = MARK;
		memcpy(serial, record, WIRE_SERIAL_SIZE);
		outbox_announce();
	}
	return false;
}
