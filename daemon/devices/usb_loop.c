#include "daemon/devices/usb_loop.h"

#include <string.h>

#include "proto/common/log.h"

void usb_loop_run(struct usb_loop *usb, int timeout_ms)
{
	struct timeval timeout = { .tv_usec = 1000L * timeout_ms };

	libusb_handle_events_timeout(usb->context, &timeout);
	usb->after(usb->data);
}

static int on_ready(sd_event_source *source, int fd, uint32_t events, void *usb)
{
	(void)source;
	(void)fd;
	(void)events;
	usb_loop_run(usb, 0);
	return 0;
}

static void on_added(int fd, short events, void *data)
{
	struct usb_loop *usb = data;
	int slot = 0;

	while (slot < USB_LOOP_FDS_MAX - 1 && usb->sources[slot])
		slot++;

	/* POLLIN and POLLOUT have the values of their epoll namesakes. */
	const int error = sd_event_add_io(usb->loop, &usb->sources[slot], fd, (uint32_t)events,
	                                  on_ready, usb);

	if (error < 0)
		log_line(LOG_ERR, "head", "cannot wait for USB: %s", strerror(-error));
}

static void on_removed(int fd, void *data)
{
	struct usb_loop *usb = data;

	for (int i = 0; i < USB_LOOP_FDS_MAX; i++)
		if (usb->sources[i] && sd_event_source_get_io_fd(usb->sources[i]) == fd)
			usb->sources[i] = sd_event_source_disable_unref(usb->sources[i]);
}

int usb_loop_open(struct usb_loop *usb, sd_event *loop, void (*after)(void *data), void *data)
{
	*usb = (struct usb_loop){ .loop = loop, .after = after, .data = data };

	const int error = libusb_init(&usb->context);

	if (error) {
		usb->context = NULL;
		return error;
	}

	/* On Linux its timeouts are among these, as a timerfd. */
	const struct libusb_pollfd **fds = libusb_get_pollfds(usb->context);

	for (int i = 0; fds && fds[i]; i++)
		on_added(fds[i]->fd, fds[i]->events, usb);
	libusb_free_pollfds(fds);
	libusb_set_pollfd_notifiers(usb->context, on_added, on_removed, usb);
	return 0;
}

void usb_loop_close(struct usb_loop *usb)
{
	for (int i = 0; i < USB_LOOP_FDS_MAX; i++)
		usb->sources[i] = sd_event_source_disable_unref(usb->sources[i]);
	if (usb->context)
		libusb_exit(usb->context);
	usb->context = NULL;
}
