/* For the project's own programs, which link the library statically: whole messages, unpacked. */
#pragma once

#include "clients/lib/sensord.h"
#include "proto/common/endpoints.h"
#include "proto/message/arena.h"

/* As sensord_new(), or with a key file sensord_new_remote(), with the reason in words. */
struct sensord *client_open(const char *runtime_dir, const char *key_file, struct problem *problem);

/* Of the event last returned; NULL for a link event. */
const Pb__Event *client_message(const struct sensord *client);

/* NULL on failure or refusal. The reply lasts until the next request. */
const Pb__Reply *client_call(struct sensord *client, const Pb__Request *request,
                             struct problem *problem);

/* For the commands whose argument is Empty. */
const Pb__Reply *client_ask(struct sensord *client, Pb__Request__CommandCase command,
                            struct problem *problem);
/* Whether the last request failed on a daemon that is there, but does not answer. */
bool client_timed_out(const struct sensord *client);
/* Whether it failed because this user may not reach the socket. */
bool client_forbidden(const struct sensord *client);

struct recall {
	uint64_t instance_id;
	enum topic topic;
	/* The last may be 0, for up to the newest at the time of asking. */
	uint64_t first_sequence, last_sequence;
};

typedef void event_taker(void *data, enum topic topic, const Pb__Event *event,
                         ProtobufCBinaryData encoded);

/* Fetches what that daemon still has of those events. */
bool client_recall(struct sensord *client, const struct recall *what, event_taker *take, void *data,
                   struct problem *problem);
