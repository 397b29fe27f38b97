#include "daemon/devices/serial_port.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* Returns whether the port's bridge is one of those known. */
static bool identify(const struct serial_choice *choice, struct serial_name *name)
{
	int vendor = 0, product = 0, bus = 0, address = 0;
	struct sp_port *port;
	bool known = false;

	if (sp_get_port_by_name(name->path, &port) != SP_OK)
		return false;
	sp_get_port_usb_vid_pid(port, &vendor, &product);
	sp_get_port_usb_bus_address(port, &bus, &address);
	sp_free_port(port);
	name->plug = bus << 8 | address;
	for (size_t i = 0; i < choice->bridge_count; i++)
		known |= choice->bridges[i].vendor == vendor &&
		         choice->bridges[i].product == product;
	return known;
}

/* libserialport takes no links, such as those in /dev/serial/by-id. */
static size_t list_configured(const struct serial_choice *choice, struct serial_name *name)
{
	char target[PATH_MAX] = "";

	*name = (struct serial_name){ 0 };
	snprintf(name->path, sizeof(name->path), "%s", choice->port);
	if (access(name->path, F_OK) < 0)
		return 0;
	if (!identify(choice, name) && name->plug == 0 && realpath(choice->port, target)) {
		snprintf(name->path, sizeof(name->path), "%s", target);
		identify(choice, name);
	}
	return 1;
}

/* Not sp_list_ports, which opens every built-in port to see if it is real. */
size_t serial_list(const struct serial_choice *choice, struct serial_name names[SERIAL_PORTS_MAX])
{
	if (choice->port[0])
		return list_configured(choice, names);

	DIR *ttys = opendir("/sys/class/tty");
	const struct dirent *entry;
	size_t count = 0;

	while (ttys && count < SERIAL_PORTS_MAX && (entry = readdir(ttys))) {
		if (strncmp(entry->d_name, "ttyUSB", 6) != 0 &&
		    strncmp(entry->d_name, "ttyACM", 6) != 0)
			continue;
		snprintf(names[count].path, sizeof(names[count].path), "/dev/%s", entry->d_name);
		count += identify(choice, &names[count]);
	}
	if (ttys)
		closedir(ttys);
	return count;
}

static bool explain(const char *path, struct problem *problem)
{
	if (errno == EACCES || errno == EPERM)
		return problem_set(problem,
		                   "no permission to open %s; install the udev rules, or run "
		                   "sensord as a member of the port's group, usually dialout",
		                   path);
	if (errno == EBUSY || errno == EWOULDBLOCK)
		return problem_set(problem, "another program is using %s; stop that one", path);
	if (errno == ENOTTY)
		return problem_set(problem, "%s is not a serial port", path);
	return problem_set(problem, "cannot open %s: %s", path, strerror(errno));
}

static bool configure(struct serial_port *port, int baud)
{
	return sp_open(port->port, SP_MODE_READ) == SP_OK &&
	       sp_get_port_handle(port->port, &port->fd) == SP_OK &&
	       sp_set_baudrate(port->port, baud) == SP_OK && sp_set_bits(port->port, 8) == SP_OK &&
	       sp_set_parity(port->port, SP_PARITY_NONE) == SP_OK &&
	       sp_set_stopbits(port->port, 1) == SP_OK &&
	       sp_set_flowcontrol(port->port, SP_FLOWCONTROL_NONE) == SP_OK;
}

static bool configure_pseudo(struct serial_port *port)
{
	struct termios raw = port->found;

	cfmakeraw(&raw);
	port->fd = port->guard_fd;
	return tcsetattr(port->fd, TCSANOW, &raw) == 0;
}

bool serial_open(struct serial_port *port, const char *path, int baud, struct problem *problem)
{
	*port = (struct serial_port){ .fd = -1 };
	port->guard_fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
	if (port->guard_fd < 0)
		return explain(path, problem);
	if (flock(port->guard_fd, LOCK_EX | LOCK_NB) < 0 ||
	    tcgetattr(port->guard_fd, &port->found) < 0) {
		explain(path, problem);
		close(port->guard_fd);
		return false;
	}
	port->is_open = true;
	if (sp_get_port_by_name(path, &port->port) == SP_OK ? configure(port, baud)
	                                                    : configure_pseudo(port))
		return true;
	explain(path, problem);
	serial_close(port);
	return false;
}

int serial_read(const struct serial_port *port, void *bytes, size_t size)
{
	if (port->port)
		return sp_nonblocking_read(port->port, bytes, size);

	const ssize_t count = read(port->fd, bytes, size);

	return count < 0 && errno == EAGAIN ? 0 : (int)count;
}

void serial_close(struct serial_port *port)
{
	if (!port->is_open)
		return;
	if (port->port) {
		sp_close(port->port);
		sp_free_port(port->port);
	}
	tcsetattr(port->guard_fd, TCSANOW, &port->found);
	close(port->guard_fd);
	*port = (struct serial_port){ 0 };
}
