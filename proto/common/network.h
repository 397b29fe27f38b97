#pragma once

#include <stdbool.h>

/* For an IP address as text, which may be in brackets. A name is never taken to be. */
bool address_is_loopback(const char *address);
/* A copy of a socket that systemd has passed, which does not block. The original outlives an exec.
 */
int socket_inherit(int fd);
