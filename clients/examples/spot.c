/*
 * Recentres the head, and prints some spots from a poll() loop.
 *
 *	cc spot.c $(pkg-config --cflags --libs sensord)
 *	./a.out [RUNTIME_DIR]
 */
#include <poll.h>
#include <sensord.h>
#include <stdio.h>

enum {
	SPOTS = 20
};

int main(int argc, char **argv)
{
	struct sensord *client = sensord_new(argc > 1 ? argv[1] : NULL);
	const struct sensord_event *event;
	int printed = 0;

	if (!client) {
		perror("spot");
		return 1;
	}
	if (sensord_recentre(client) < 0 || sensord_subscribe(client, "spot") < 0) {
		fprintf(stderr, "spot: %s\n", sensord_error(client));
		sensord_free(&client);
		return 1;
	}
	while (printed < SPOTS &&
	       poll(&(struct pollfd){ sensord_fd(client), POLLIN, 0 }, 1, -1) > 0) {
		if (sensord_next(client, &event, 0) <= 0)
			continue;
		if (event->type == SENSORD_EVENT_LINK) {
			fprintf(stderr, "spot: %s\n", event->link.message);
			continue;
		}
		printf("%.1f %.1f%s\n", event->spot.x_mm, event->spot.y_mm,
		       event->quality & SENSORD_QUALITY_SIMULATED ? " simulated" : "");
		printed++;
	}
	sensord_free(&client);
	return 0;
}
