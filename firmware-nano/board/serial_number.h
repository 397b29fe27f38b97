/* Neither the ATmega328P nor the CH340 has a serial number, so the first start makes one. */
#pragma once

#include "proto/wire/messages.h"

/* Leaves it all zeros if the EEPROM holds none. */
void serial_number_load(uint8_t serial[WIRE_SERIAL_SIZE]);

/*
 * Returns whether there is one. Until then each call stirs in a sample's noise or stores a byte,
 * which takes a third of a second in all.
 */
bool serial_number_ensure(uint8_t serial[WIRE_SERIAL_SIZE], const struct wire_sample *sample);
