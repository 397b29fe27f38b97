/* The listening socket, and the limits on connections. */
#pragma once

#include <microhttpd.h>

#include "clients/gateway/certificate.h"

struct server_settings {
	const char *listen, *inbox;
	int port;
	/* NULL for plain HTTP, which only a proxy on this machine may reach. */
	const struct certificate *certificate;
	/* What a connection is given before its data must earn more. */
	double patience_s;
};

/* Takes systemd's socket if there is one. Sets the port that it got. NULL on failure. */
struct MHD_Daemon *server_open(struct server_settings *settings, struct problem *problem);
/* Serves for up to a second, and cuts off those that are too slow. */
void server_turn(struct MHD_Daemon *server);
/* A body's bytes earn its connection more time. With 0, it gets time for the answer. */
void server_credit(struct MHD_Connection *connection, size_t bytes);
