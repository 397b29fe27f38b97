/* Serial ports, found without opening any, and opened for reading alone. */
#pragma once

#include <libserialport.h>
#include <termios.h>

#include "daemon/devices/usb_id.h"
#include "proto/common/problem.h"

enum {
	SERIAL_PORTS_MAX = 16,
	SERIAL_BRIDGES_MAX = 8
};

struct serial_choice {
	/* If not empty, no other port is tried. */
	char port[128];
	struct usb_id bridges[SERIAL_BRIDGES_MAX];
	size_t bridge_count;
};

struct serial_name {
	char path[128];
	/* Differs after plugging in again. */
	int plug;
};

struct serial_port {
	bool is_open;
	/* NULL for a pseudo-terminal, which libserialport does not take. */
	struct sp_port *port;
	int fd;
	/* Holds the lock, and outlives libserialport's descriptor to put the settings back. */
	int guard_fd;
	struct termios found;
};

/* Returns how many of the chosen ports are there. */
size_t serial_list(const struct serial_choice *choice, struct serial_name names[SERIAL_PORTS_MAX]);

/* The problem says what to do about it. */
bool serial_open(struct serial_port *port, const char *path, int baud, struct problem *problem);

/* Never waits. Negative on an error. */
int serial_read(const struct serial_port *port, void *bytes, size_t size);

/* Leaves the port as it was found. Takes one that is zeroed or closed too. */
void serial_close(struct serial_port *port);
