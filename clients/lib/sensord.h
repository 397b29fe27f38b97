/*
 * libsensord: receive sensord's stream, and send it requests.
 *
 *	struct sensord *client = sensord_new(NULL);
 *	const struct sensord_event *event;
 *
 *	sensord_subscribe(client, "spot");
 *	while (sensord_next(client, &event, -1) > 0)
 *		if (event->type == SENSORD_EVENT_SPOT)
 *			printf("%f %f\n", event->spot.x_mm, event->spot.y_mm);
 *
 * A client connects, and reconnects, by itself. It belongs to one thread at a time. Functions that
 * can fail return a negative errno, and leave a line for people in sensord_error().
 *
 * The structures hold the most used values of sensord.proto, where frames and units are defined.
 * Everything else is in the encoded message. The library owns them, and may add to their ends.
 */
#ifndef SENSORD_H
#define SENSORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

struct sensord;

enum sensord_link {
	/* Not yet known. */
	SENSORD_LINK_CONNECTING = 0,
	/* The daemon has the subscriptions, and its events are coming. */
	SENSORD_LINK_UP = 1,
	SENSORD_LINK_ABSENT = 2,
	/* This user may not open the daemon's sockets. */
	SENSORD_LINK_FORBIDDEN = 3,
	/* Up, with a new daemon: sequences start again, and what was under way is gone. */
	SENSORD_LINK_RESTARTED = 4,
	/* The daemon is there, but has not been heard for some seconds. */
	SENSORD_LINK_SILENT = 5,
};

enum sensord_event_type {
	/* Made by the library, whatever was subscribed to, when the link changes. */
	SENSORD_EVENT_LINK = 0,
	SENSORD_EVENT_ORIENTATION = 1,
	SENSORD_EVENT_SPOT = 2,
	SENSORD_EVENT_TRAJECTORY = 3,
	/* Of any other topic; see `topic` and `encoded`. */
	SENSORD_EVENT_OTHER = 4,
};

enum sensord_quality {
	SENSORD_QUALITY_SETTLING = 1 << 0,
	SENSORD_QUALITY_SATURATED = 1 << 1,
	SENSORD_QUALITY_GAP = 1 << 2,
	SENSORD_QUALITY_SIMULATED = 1 << 3,
	SENSORD_QUALITY_TOO_FAST = 1 << 4,
};

struct sensord_point {
	double x_mm, y_mm, z_mm;
};

struct sensord_event {
	enum sensord_event_type type;
	/* Empty for a link event, as are all fields but `link`. */
	const char *topic;
	uint64_t sequence;
	/* How many of this topic's events came between the one last returned and this one. */
	uint64_t missed;
	/* On the daemon's CLOCK_MONOTONIC. */
	int64_t time_ns;
	double device_time_s;
	/* Bits of enum sensord_quality. */
	unsigned quality;
	/* The whole sensord.v1.Event. */
	const uint8_t *encoded;
	size_t encoded_size;

	/* The one that `type` names is set. */
	struct {
		enum sensord_link state;
		/* What has happened, and what to do. */
		const char *message;
	} link;
	struct {
		double w, x, y, z;
	} orientation;
	struct {
		double x_mm, y_mm;
		bool off_screen;
	} spot;
	struct sensord_point trajectory;
};

/*
 * `runtime_dir` may be NULL, for /run/sensord. No daemon needs to be running. Returns NULL with
 * errno set, to ENAMETOOLONG if the directory's name is too long for a socket.
 */
struct sensord *sensord_new(const char *runtime_dir);

/* For a daemon in another room, by a file from `sensorctl key viewer`. EINVAL if it is none. */
struct sensord *sensord_new_remote(const char *key_file);
/* Takes NULL too, and sets the pointer to NULL. */
void sensord_free(struct sensord **client);

/* Why the last call failed. */
const char *sensord_error(const struct sensord *client);

/* To every topic that starts with this: "raw" gives both raw topics, and "" gives all. */
int sensord_subscribe(struct sensord *client, const char *topic);

/*
 * A client that has fallen a second behind skips to the present, which is what a display wants.
 * With `keep`, it gets all that is still queued instead.
 */
void sensord_keep_backlog(struct sensord *client, bool keep);

/*
 * Returns 1 with an event, which lasts until the next call, or 0 if none came in time. A timeout of
 * -1 waits for ever. A signal gives -EINTR.
 */
int sensord_next(struct sensord *client, const struct sensord_event **event, int timeout_ms);

/*
 * For poll() or an event loop. Whenever it is readable, call sensord_next() with a timeout of 0;
 * it stays readable until that has returned 0.
 */
int sensord_fd(const struct sensord *client);

/*
 * Requests wait up to three seconds for their reply. They fail with -ENOENT if the daemon is
 * absent, -EACCES if it is forbidden, -ETIMEDOUT if it hangs, and -EBUSY if it refuses.
 */
int sensord_recentre(struct sensord *client);

/* The laser goes out again unless this is repeated; do so every 250 ms. */
int sensord_laser(struct sensord *client, bool on);

/* The path since the last sweep began. It lasts until the next request. */
int sensord_trajectory(struct sensord *client, const struct sensord_point **points, size_t *count);

/*
 * Any encoded sensord.v1.Request. The encoded Reply lasts until the next request; a refusal is in
 * its `error`, and is no failure of this call.
 */
int sensord_request(struct sensord *client, const void *request, size_t size, const uint8_t **reply,
                    size_t *reply_size);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
