/* A USB serial bridge, for a real libserialport. The test plays what is behind it. */
#pragma once

#include "tests/support/rig.h"

#define CH340 "1a86", "7523"

struct serial_jack {
	struct rig *rig;
	UMockdevIoctlBase *handler;
	char node[32], pty[32], usb_path[64];
	int master;
};

/* It appears as /dev/ttyUSB<number>. */
void serial_plug(struct serial_jack *jack, struct rig *rig, int number, const char *vendor,
                 const char *product);
void serial_unplug(struct serial_jack *jack);

void serial_send(const struct serial_jack *jack, const uint8_t *bytes, size_t size);
bool serial_is_held(const struct serial_jack *jack);
bool serial_was_written_to(const struct serial_jack *jack);
