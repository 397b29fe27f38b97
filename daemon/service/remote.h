/* Viewers in other rooms: the stream and control again, over TCP, for the keys on a list. */
#pragma once

#include "daemon/service/config.h"
#include "daemon/service/control.h"
#include "daemon/service/stream.h"
#include "proto/common/keys.h"

/* Starts zeroed. */
struct remote {
	/* ZeroMQ asks here whether a key may come in. */
	struct socket gate;
	struct key_list allowed;
	struct control control;
	struct stream *stream;
};

/* Finds the mistakes that remote_open() would, short of binding. */
bool remote_check(const struct config *config, struct problem *problem);
/* Does nothing unless the configuration has an address. `local` is the control socket to imitate.
 */
bool remote_open(struct remote *remote, const struct config *config, sd_event *loop, void *context,
                 struct stream *stream, const struct control *local, struct problem *problem);
/* Whoever is still allowed comes back by themselves once it is open again. */
void remote_close(struct remote *remote);
