/* The kernel's side of one USB device, for a real libusb. The test plays the device. */
#pragma once

#include <linux/usb/ch9.h>

#include "tests/support/rig.h"

struct usb_jack {
	struct rig *rig;
	UMockdevIoctlBase *handler;
	char node[32], pty[32];
	int master, slave;

	/* umockdev calls from a thread of its own. */
	GMutex lock;
	GCond changed;
	GQueue reads, controls, done;
	bool unplugged;
};

/* `descriptors` are the device's and then its configuration's. */
struct usb_jack *usb_plug(struct rig *rig, const uint8_t *descriptors, size_t size, bool permitted);

/* Waits for the daemon to let go, and frees the jack. */
void usb_unplug(struct usb_jack *jack);

/* Waits for a read that the host has queued, and completes it with one packet. */
void usb_send(struct usb_jack *jack, const uint8_t *packet, size_t size);

/* Completes a read with an error, as -EPROTO. */
void usb_fail(struct usb_jack *jack, int error);

/* Takes a control request, if one waits, and reports success to the host. */
bool usb_take_request(struct usb_jack *jack, struct usb_ctrlrequest *request);
