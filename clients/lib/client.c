#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <sys/un.h>
#include <unistd.h>

#include "clients/lib/internal.h"
#include "proto/common/array.h"

int client_fail(struct sensord *client, const char *doing)
{
	const int error = errno;

	problem_set(&client->error, "cannot %s: %s", doing, zmq_strerror(error));
	return -error;
}

int daemon_probe(const struct sensord *client, struct problem *problem)
{
	const char *path = client->control_endpoint.path;
	const int dir_length = (int)(strlen(path) - sizeof(CONTROL_SOCKET));
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const int fd = *path ? socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0) : -1;

	if (fd < 0)
		return 0;
	memcpy(address.sun_path, path, sizeof(address.sun_path));

	const int error = connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ? errno : 0;

	close(fd);
	if (error == 0 || error == EAGAIN)
		return 0;
	if (error == EACCES || error == EPERM) {
		problem_set(problem,
		            "no permission to reach sensord in %.*s; join the group that owns it, "
		            "and log in again",
		            dir_length, path);
		return -EACCES;
	}
	problem_set(problem, "sensord is not running in %.*s; start it, or give its --runtime-dir",
	            dir_length, path);
	return -ENOENT;
}

void daemon_silent(const struct sensord *client, const char *here, struct problem *problem)
{
	if (client->keys.host[0])
		problem_set(problem, "sensord on %s cannot be reached, or does not allow this key",
		            client->keys.host);
	else
		problem_set(problem, "sensord is running, but %s", here);
}

static bool secure(void *socket, const struct key_file *keys)
{
	/* Without probes, a connection to a PC that lost its power would be waited on for ever. */
	const int options[][2] = { { ZMQ_IPV6, strchr(keys->host, ':') != NULL },
		                   { ZMQ_TCP_KEEPALIVE, 1 },
		                   { ZMQ_TCP_KEEPALIVE_IDLE, 3 },
		                   { ZMQ_TCP_KEEPALIVE_INTVL, 2 },
		                   { ZMQ_TCP_KEEPALIVE_CNT, 3 } };

	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		zmq_setsockopt(socket, options[i][0], &options[i][1], sizeof(int));
	return zmq_setsockopt(socket, ZMQ_CURVE_SERVERKEY, &keys->server, KEY_BYTES) == 0 &&
	       zmq_setsockopt(socket, ZMQ_CURVE_PUBLICKEY, &keys->public, KEY_BYTES) == 0 &&
	       zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, &keys->secret, KEY_BYTES) == 0;
}

void *client_connect(struct sensord *client, int type, const struct endpoint *endpoint)
{
	void *socket = zmq_socket(client->zmq, type);
	const int no_wait_ms = 0;

	if (socket && zmq_setsockopt(socket, ZMQ_LINGER, &no_wait_ms, sizeof(no_wait_ms)) == 0 &&
	    (!client->keys.host[0] || secure(socket, &client->keys)) &&
	    zmq_connect(socket, endpoint->url) == 0)
		return socket;
	if (socket)
		zmq_close(socket);
	return NULL;
}

static bool aim_afar(struct sensord *client, const char *key_file, struct problem *problem)
{
	if (!key_file_read(key_file, &client->keys, problem))
		return false;
	endpoint_init_tcp(&client->stream_endpoint, client->keys.host, client->keys.port);
	endpoint_init_tcp(&client->control_endpoint, client->keys.host, client->keys.port + 1);
	return client->keys.host[0] ||
	       problem_set(problem, "%s is the daemon's key, not a viewer's", key_file);
}

struct sensord *client_open(const char *runtime_dir, const char *key_file, struct problem *problem)
{
	struct sensord *client = calloc(1, sizeof(*client));
	const char *dir = runtime_dir ? runtime_dir : RUNTIME_DIR_DEFAULT;

	if (!client) {
		problem_set(problem, "out of memory");
		return NULL;
	}
	zmq_msg_init(&client->frame);
	zmq_msg_init(&client->reply_frame);
	client->zmq = zmq_ctx_new();
	client->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	client->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);

	int error = 0;

	if (!client->zmq || epoll_ctl(client->epoll_fd, EPOLL_CTL_ADD, client->timer_fd,
	                              &(struct epoll_event){ .events = EPOLLIN }) < 0) {
		error = EMFILE;
		problem_set(problem, "out of file descriptors");
	} else if (key_file) {
		error = aim_afar(client, key_file, problem) ? 0 : EINVAL;
	} else if (!endpoint_init(&client->control_endpoint, dir, CONTROL_SOCKET, problem) ||
	           !endpoint_init(&client->stream_endpoint, dir, STREAM_SOCKET, problem)) {
		error = *dir ? ENAMETOOLONG : EINVAL;
	}
	if (error) {
		sensord_free(&client);
		errno = error;
	}
	return client;
}

struct sensord *sensord_new(const char *runtime_dir)
{
	struct problem unused;

	return client_open(runtime_dir, NULL, &unused);
}

struct sensord *sensord_new_remote(const char *key_file)
{
	struct problem unused;

	return client_open(NULL, key_file, &unused);
}

void sensord_free(struct sensord **handle)
{
	struct sensord *client = *handle;

	if (!client)
		return;
	zmq_msg_close(&client->frame);
	zmq_msg_close(&client->reply_frame);
	if (client->stream)
		zmq_close(client->stream);
	if (client->control)
		zmq_close(client->control);
	while (client->zmq && zmq_ctx_term(client->zmq) < 0 && errno == EINTR)
		continue;
	if (client->epoll_fd >= 0)
		close(client->epoll_fd);
	if (client->timer_fd >= 0)
		close(client->timer_fd);
	arena_clear(&client->event_arena);
	arena_clear(&client->reply_arena);
	free(client);
	*handle = NULL;
}

const char *sensord_error(const struct sensord *client)
{
	return client->error.text;
}
