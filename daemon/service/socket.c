#include "daemon/service/socket.h"

#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "proto/common/files.h"
#include "proto/common/keys.h"
#include "proto/common/network.h"

enum {
	LINGER_MS = 100,
	HANDSHAKE_MS = 5000,
	BIND_TRIES = 500
};

static bool has_input(const struct socket *socket)
{
	int events = 0;
	size_t size = sizeof(events);

	return zmq_getsockopt(socket->zmq, ZMQ_EVENTS, &events, &size) == 0 &&
	       (events & ZMQ_POLLIN);
}

static int on_turn(sd_event_source *source, void *data)
{
	struct socket *socket = data;

	(void)source;
	if (has_input(socket))
		socket->readable(socket->data);
	return 0;
}

static int on_signalled(sd_event_source *source, int fd, uint32_t events, void *data)
{
	(void)fd;
	(void)events;
	return on_turn(source, data);
}

/* ZMQ_FD is edge-triggered, and any send may have swallowed its wake-up. */
static int before_waiting(sd_event_source *source, void *data)
{
	struct socket *socket = data;

	(void)source;
	return has_input(socket) ? sd_event_source_set_enabled(socket->again, SD_EVENT_ONESHOT) : 0;
}

static bool set(const struct socket *socket, int option, int value)
{
	return zmq_setsockopt(socket->zmq, option, &value, sizeof(value)) == 0;
}

static bool configure(struct socket *socket, const struct socket_limits *limits)
{
	return set(socket, ZMQ_LINGER, LINGER_MS) &&
	       set(socket, ZMQ_SNDHWM, limits->sent_messages) &&
	       set(socket, ZMQ_RCVHWM, limits->received_messages) &&
	       zmq_setsockopt(socket->zmq, ZMQ_MAXMSGSIZE, &limits->frame_bytes, sizeof(int64_t)) ==
	               0;
}

static bool bind_path(const struct socket *socket, const struct endpoint *endpoint)
{
	for (int fd = SD_LISTEN_FDS_START; fd < SD_LISTEN_FDS_START + sd_listen_fds(false); fd++)
		if (sd_is_socket_unix(fd, SOCK_STREAM, true, endpoint->path, 0) > 0)
			return set(socket, ZMQ_USE_FD, socket_inherit(fd)) &&
			       zmq_bind(socket->zmq, endpoint->url) == 0;
	return zmq_bind(socket->zmq, endpoint->url) == 0 &&
	       chmod(endpoint->path, PRIVATE_FILE_MODE) == 0;
}

static bool bind_address(struct socket *socket, const struct endpoint *endpoint)
{
	if (socket->secret &&
	    (!set(socket, ZMQ_CURVE_SERVER, true) ||
	     zmq_setsockopt(socket->zmq, ZMQ_CURVE_SECRETKEY, socket->secret, KEY_BYTES) < 0))
		return false;
	socket->secret = NULL;
	if (!set(socket, ZMQ_IPV6, strchr(endpoint->url, '[') != NULL) ||
	    !set(socket, ZMQ_TCP_KEEPALIVE, true) ||
	    !set(socket, ZMQ_HANDSHAKE_IVL, HANDSHAKE_MS) || !set(socket, ZMQ_LINGER, 0))
		return false;
	/* On a reload, ZeroMQ's thread takes a moment to let go of the address. */
	for (int tries = 0; zmq_bind(socket->zmq, endpoint->url) < 0; tries++)
		if (errno != EADDRINUSE || tries == BIND_TRIES || usleep(1000) < 0)
			return false;
	return true;
}

bool socket_open(struct socket *socket, sd_event *loop, void *context, int type,
                 const struct socket_limits *limits, const struct endpoint *endpoint,
                 struct problem *problem)
{
	int fd = -1;
	size_t size = sizeof(fd);

	socket->zmq = zmq_socket(context, type);
	if (!socket->zmq || !configure(socket, limits) ||
	    !(endpoint->path[0] ? bind_path(socket, endpoint) : bind_address(socket, endpoint)) ||
	    zmq_getsockopt(socket->zmq, ZMQ_FD, &fd, &size) < 0)
		return problem_set(problem, "cannot listen on %s: %s",
		                   endpoint->path[0] ? endpoint->path : endpoint->url,
		                   zmq_strerror(errno));
	if (sd_event_add_io(loop, &socket->io, fd, EPOLLIN, on_signalled, socket) < 0 ||
	    sd_event_add_defer(loop, &socket->again, on_turn, socket) < 0 ||
	    sd_event_source_set_prepare(socket->io, before_waiting) < 0)
		return problem_set(problem, "cannot wait for %s", endpoint->url);
	return true;
}

void socket_close(struct socket *socket)
{
	sd_event_source_disable_unref(socket->io);
	sd_event_source_disable_unref(socket->again);
	if (socket->zmq)
		zmq_close(socket->zmq);
	*socket = (struct socket){ 0 };
}
