/* The head sensor, through asynchronous libusb. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/devices/device.h"
#include "daemon/devices/usb_id.h"

struct head_usb;

/* NULL only without memory: all else shows in the device's state, and is tried again. */
struct head_usb *head_usb_new(sd_event *loop, struct device *device, struct usb_id id);
void head_usb_free(struct head_usb **head);

/* Tries again what has failed. Call it about once a second. */
void head_usb_check(struct head_usb *head);
