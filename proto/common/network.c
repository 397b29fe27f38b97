#include "proto/common/network.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

bool address_is_loopback(const char *address)
{
	char bare[INET6_ADDRSTRLEN + 1];
	struct in6_addr six;
	struct in_addr four;

	address += *address == '[';
	snprintf(bare, sizeof(bare), "%.*s", (int)strcspn(address, "]"), address);
	if (inet_pton(AF_INET, bare, &four) > 0)
		return ntohl(four.s_addr) >> 24 == IN_LOOPBACKNET;
	return inet_pton(AF_INET6, bare, &six) > 0 && IN6_IS_ADDR_LOOPBACK(&six);
}

int socket_inherit(int fd)
{
	fcntl(fd, F_SETFD, 0);
	fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
	return fcntl(fd, F_DUPFD_CLOEXEC, 0);
}
