/* Runs libusb inside sd-event. */
#pragma once

#include <libusb.h>
#include <systemd/sd-event.h>

enum {
	USB_LOOP_FDS_MAX = 8
};

struct usb_loop {
	libusb_context *context;
	sd_event *loop;
	sd_event_source *sources[USB_LOOP_FDS_MAX];
	/* Runs after libusb's callbacks, for what may not be done inside them. */
	void (*after)(void *data);
	void *data;
};

/* Returns 0 or a libusb error. */
int usb_loop_open(struct usb_loop *usb, sd_event *loop, void (*after)(void *data), void *data);
void usb_loop_close(struct usb_loop *usb);

/* Handles what comes within the time. */
void usb_loop_run(struct usb_loop *usb, int timeout_ms);
