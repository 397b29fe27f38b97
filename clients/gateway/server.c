#include "clients/gateway/server.h"

#include <errno.h>
#include <glib.h>
#include <netdb.h>
#include <stdio.h>
#include <systemd/sd-daemon.h>

#include "clients/gateway/routes.h"
#include "proto/common/network.h"
#include "proto/common/now.h"

#define SLOWEST_BYTES_PER_S 10000

enum {
	CONNECTIONS_MAX = 64,
	CONNECTIONS_OF_AN_ADDRESS_MAX = 12,
};

static struct watched {
	int fd;
	/* 0 for a free place. */
	int64_t deadline_ns;
} watched[CONNECTIONS_MAX];

static int64_t patience_ns;

static void on_connection(void *data, struct MHD_Connection *connection, void **context,
                          enum MHD_ConnectionNotificationCode code)
{
	struct watched *place = *context;

	(void)data;
	if (code == MHD_CONNECTION_NOTIFY_CLOSED && place)
		place->deadline_ns = 0;
	for (int i = 0; code == MHD_CONNECTION_NOTIFY_STARTED && !*context && i < CONNECTIONS_MAX;
	     i++)
		if (watched[i].deadline_ns == 0) {
			watched[i] = (struct watched){ MHD_get_connection_info(
							       connection,
							       MHD_CONNECTION_INFO_CONNECTION_FD)
				                               ->connect_fd,
				                       now_ns() + patience_ns };
			*context = &watched[i];
		}
}

void server_credit(struct MHD_Connection *connection, size_t bytes)
{
	struct watched *place =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
			->socket_context;

	if (place)
		place->deadline_ns =
			bytes ? place->deadline_ns +
					(int64_t)bytes * (NS_PER_S / SLOWEST_BYTES_PER_S)
			      : now_ns() + patience_ns;
}

void server_turn(struct MHD_Daemon *server)
{
	MHD_run_wait(server, 500);
	for (int i = 0; i < CONNECTIONS_MAX; i++)
		if (watched[i].deadline_ns && watched[i].deadline_ns < now_ns())
			shutdown(watched[i].fd, SHUT_RDWR);
}

static int listen_on(const struct server_settings *settings, struct problem *problem)
{
	const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST | AI_PASSIVE,
		                        .ai_socktype = SOCK_STREAM };
	struct addrinfo *address;
	char port[12];

	snprintf(port, sizeof(port), "%d", settings->port);
	if (getaddrinfo(settings->listen, port, &hints, &address) != 0) {
		problem_set(problem, "\"%.60s\" is not an IP address to listen on",
		            settings->listen);
		return -1;
	}

	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int)) < 0 ||
	    bind(fd, address->ai_addr, address->ai_addrlen) < 0 ||
	    listen(fd, CONNECTIONS_MAX) < 0) {
		problem_set(problem, "cannot listen on %s, port %s: %s", settings->listen, port,
		            strerror(errno));
		fd = -1;
	}
	freeaddrinfo(address);
	return fd;
}

struct MHD_Daemon *server_open(struct server_settings *settings, struct problem *problem)
{
	const struct certificate *certificate = settings->certificate;
	const bool activated = sd_listen_fds(false) > 0;
	struct sockaddr_storage address = { 0 };
	char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";
	socklen_t size = sizeof(address);

	if (!certificate && !activated && !address_is_loopback(settings->listen)) {
		problem_set(problem,
		            "plain HTTP is only for a proxy on this machine; listen on 127.0.0.1");
		return NULL;
	}

	/* A copy, so that systemd's own is still there after a reload. */
	const int fd =
		activated ? socket_inherit(SD_LISTEN_FDS_START) : listen_on(settings, problem);

	if (fd < 0)
		return NULL;
	getsockname(fd, (struct sockaddr *)&address, &size);
	getnameinfo((struct sockaddr *)&address, size, host, sizeof(host), port, sizeof(port),
	            NI_NUMERICHOST | NI_NUMERICSERV);
	if (!certificate && !address_is_loopback(host)) {
		problem_set(
			problem,
			"plain HTTP is only for a proxy on this machine, and the socket is on %s",
			host);
		return NULL;
	}
	settings->port = (int)strtol(port, NULL, 10);
	patience_ns = (int64_t)(settings->patience_s * NS_PER_S);

	const struct MHD_OptionItem secure[] = {
		{ MHD_OPTION_HTTPS_MEM_CERT, 0, certificate ? certificate->chain : NULL },
		{ MHD_OPTION_HTTPS_MEM_KEY, 0, certificate ? certificate->key : NULL },
		{ MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2" },
		/* Behind a proxy, everybody has one address. */
		{ MHD_OPTION_PER_IP_CONNECTION_LIMIT, CONNECTIONS_OF_AN_ADDRESS_MAX },
		{ MHD_OPTION_END }
	};
	struct MHD_Daemon *server = MHD_start_daemon(
		MHD_USE_EPOLL | (certificate ? MHD_USE_TLS : 0), 0, NULL, NULL, routes_answer,
		(void *)settings->inbox, MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_CONNECTION_LIMIT,
		CONNECTIONS_MAX, MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)settings->patience_s,
		MHD_OPTION_NOTIFY_COMPLETED, routes_forget, NULL, MHD_OPTION_NOTIFY_CONNECTION,
		on_connection, NULL, MHD_OPTION_ARRAY,
		certificate ? secure : &secure[G_N_ELEMENTS(secure) - 1], MHD_OPTION_END);

	if (!server)
		problem_set(problem, "cannot start the HTTP server");
	return server;
}
