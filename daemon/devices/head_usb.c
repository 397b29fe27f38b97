#include "daemon/devices/head_usb.h"

#include <stdio.h>
#include <stdlib.h>

#include "daemon/devices/usb_loop.h"
#include "proto/common/now.h"

/* The reads that the kernel holds carry on for 0.3 s if the daemon is held up. */
enum {
	READS = 64,
	COMMANDS = 4,
	SLOTS = READS + COMMANDS,
	COMMAND_TIMEOUT_MS = 500
};

struct slot {
	struct head_usb *head;
	struct libusb_transfer *transfer;
	bool busy;
	uint8_t buffer[WIRE_USB_PACKET_SIZE];
};

struct head_usb {
	struct usb_loop usb;
	struct device *device;
	struct usb_id id;
	libusb_device_handle *handle;
	struct slot slots[SLOTS];
	/* Transfers are being called back; the handle is closed after the last. */
	bool closing, unplugged;
	bool scan_now, scan_later, stopping;
};

static void begin_closing(struct head_usb *head, bool unplugged)
{
	head->unplugged |= unplugged;
	if (head->closing)
		return;
	head->closing = true;
	/* A command is left to end by itself: it may be the one that puts the laser out. */
	for (int i = 0; i < READS; i++)
		if (head->slots[i].busy)
			libusb_cancel_transfer(head->slots[i].transfer);
}

static bool submit(struct slot *slot)
{
	const int error = libusb_submit_transfer(slot->transfer);

	slot->busy = !error;
	if (error)
		begin_closing(slot->head, error == LIBUSB_ERROR_NO_DEVICE);
	return slot->busy;
}

static void on_read(struct libusb_transfer *transfer)
{
	struct slot *slot = transfer->user_data;
	struct head_usb *head = slot->head;

	slot->busy = false;
	if (!head->stopping)
		device_feed(head->device, transfer->buffer, (size_t)transfer->actual_length,
		            now_ns());
	if (transfer->status != LIBUSB_TRANSFER_COMPLETED)
		begin_closing(head, transfer->status == LIBUSB_TRANSFER_NO_DEVICE);
	else if (!head->closing)
		submit(slot);
}

static void on_command_done(struct libusb_transfer *transfer)
{
	((struct slot *)transfer->user_data)->busy = false;
}

static bool send_command(void *driver, enum wire_command command, uint16_t value)
{
	struct head_usb *head = driver;
	struct slot *slot = &head->slots[READS];

	while (slot < head->slots + SLOTS && slot->busy)
		slot++;
	if (!head->handle || head->closing || slot == head->slots + SLOTS)
		return false;
	libusb_fill_control_setup(slot->buffer, LIBUSB_REQUEST_TYPE_VENDOR, (uint8_t)command, value,
	                          0, 0);
	libusb_fill_control_transfer(slot->transfer, head->handle, slot->buffer, on_command_done,
	                             slot, COMMAND_TIMEOUT_MS);
	return submit(slot);
}

/* Others use the test ID too, and must be left alone. */
static bool looks_like_head(libusb_device *candidate)
{
	struct libusb_config_descriptor *config;
	bool found = false;

	if (libusb_get_config_descriptor(candidate, 0, &config) != 0)
		return false;
	if (config->bNumInterfaces > 0 && config->interface[0].num_altsetting > 0) {
		const struct libusb_interface_descriptor *interface =
			config->interface[0].altsetting;

		found = interface->bInterfaceClass == LIBUSB_CLASS_VENDOR_SPEC &&
		        interface->bNumEndpoints > 0 &&
		        interface->endpoint[0].bEndpointAddress == WIRE_USB_ENDPOINT;
	}
	libusb_free_config_descriptor(config);
	return found;
}

static void explain(struct head_usb *head, const char *location, int error)
{
	if (error == LIBUSB_ERROR_ACCESS)
		device_set_state(head->device, DEVICE_STATE_FORBIDDEN,
		                 "no permission to open %s; install the udev rules, run sensord as "
		                 "a member of the group that they name, and plug it in again",
		                 location);
	else if (error == LIBUSB_ERROR_BUSY)
		device_set_state(head->device, DEVICE_STATE_FORBIDDEN,
		                 "another program is using %s; stop that one", location);
	else
		device_set_state(head->device, DEVICE_STATE_FORBIDDEN, "cannot open %s: %s",
		                 location, libusb_strerror(error));
}

static void open_head(struct head_usb *head, libusb_device *candidate)
{
	char location[32];
	int error = libusb_open(candidate, &head->handle);

	snprintf(location, sizeof(location), "/dev/bus/usb/%03u/%03u",
	         libusb_get_bus_number(candidate), libusb_get_device_address(candidate));
	if (!error) {
		error = libusb_claim_interface(head->handle, 0);
		if (error)
			libusb_close(head->handle);
	}
	if (error) {
		head->handle = NULL;
		head->scan_later = true;
		explain(head, location, error);
		return;
	}
	device_attach(head->device, location, now_ns());
	for (struct slot *slot = head->slots; slot < head->slots + READS && !head->closing;
	     slot++) {
		libusb_fill_bulk_transfer(slot->transfer, head->handle, WIRE_USB_ENDPOINT,
		                          slot->buffer, sizeof(slot->buffer), on_read, slot, 0);
		submit(slot);
	}
}

static void scan(struct head_usb *head)
{
	libusb_device **list;
	const ssize_t count = libusb_get_device_list(head->usb.context, &list);

	head->scan_now = head->scan_later = false;
	for (ssize_t i = 0; i < count && !head->handle; i++) {
		struct libusb_device_descriptor about;

		if (libusb_get_device_descriptor(list[i], &about) == 0 &&
		    about.idVendor == head->id.vendor && about.idProduct == head->id.product &&
		    looks_like_head(list[i]))
			open_head(head, list[i]);
	}
	if (count >= 0)
		libusb_free_device_list(list, true);
	if (!head->handle && !head->scan_later)
		device_set_state(head->device, DEVICE_STATE_ABSENT, "not plugged in");
}

static void finish_closing(struct head_usb *head)
{
	for (int i = 0; i < SLOTS; i++)
		if (head->slots[i].busy)
			return;
	libusb_close(head->handle);
	head->handle = NULL;
	head->closing = false;
	if (head->stopping)
		return;
	device_detach(head->device, now_ns());
	if (head->unplugged)
		device_set_state(head->device, DEVICE_STATE_ABSENT, "not plugged in");
	else
		device_set_state(head->device, DEVICE_STATE_SILENT,
		                 "a USB transfer failed; trying again");
	head->unplugged = false;
	head->scan_later = true;
}

static void after_events(void *data)
{
	struct head_usb *head = data;

	if (head->closing)
		finish_closing(head);
	if (head->scan_now && !head->handle && !head->stopping)
		scan(head);
}

static int on_hotplug(libusb_context *context, libusb_device *device, libusb_hotplug_event event,
                      void *data)
{
	struct head_usb *head = data;

	(void)context;
	if (event == LIBUSB_HOTPLUG_EVENT_DEVICE_LEFT && head->handle &&
	    libusb_get_device(head->handle) == device)
		begin_closing(head, true);
	head->scan_now = true;
	return 0;
}

static void start(struct head_usb *head, sd_event *loop)
{
	int error = usb_loop_open(&head->usb, loop, after_events, head);

	if (!error)
		error = libusb_hotplug_register_callback(
			head->usb.context,
			LIBUSB_HOTPLUG_EVENT_DEVICE_ARRIVED | LIBUSB_HOTPLUG_EVENT_DEVICE_LEFT, 0,
			head->id.vendor, head->id.product, LIBUSB_HOTPLUG_MATCH_ANY, on_hotplug,
			head, NULL);
	if (!error) {
		scan(head);
		return;
	}
	usb_loop_close(&head->usb);
	device_set_state(head->device, DEVICE_STATE_ABSENT,
	                 "USB is not available on this machine: %s", libusb_strerror(error));
}

struct head_usb *head_usb_new(sd_event *loop, struct device *device, struct usb_id id)
{
	struct head_usb *head = calloc(1, sizeof(*head));

	if (!head)
		return NULL;
	head->device = device;
	head->id = id;
	for (int i = 0; i < SLOTS; i++) {
		head->slots[i] =
			(struct slot){ .head = head, .transfer = libusb_alloc_transfer(0) };
		if (!head->slots[i].transfer) {
			head_usb_free(&head);
			return NULL;
		}
	}
	device->command = send_command;
	device->driver = head;
	start(head, loop);
	return head;
}

void head_usb_check(struct head_usb *head)
{
	if (!head->usb.context) {
		start(head, head->usb.loop);
		return;
	}
	head->scan_now |= head->scan_later;
	after_events(head);
}

void head_usb_free(struct head_usb **handle)
{
	struct head_usb *head = *handle;
	const int64_t deadline_ns = now_ns() + 2 * NS_PER_S;

	if (!head)
		return;
	head->stopping = true;
	head->device->command = NULL;
	if (head->handle)
		begin_closing(head, false);
	while (head->handle && now_ns() < deadline_ns)
		usb_loop_run(&head->usb, 20);
	/* Better to leak than to free what the kernel may still write to. */
	if (head->handle)
		return;
	/* A transfer that has been used refers to the context. */
	for (int i = 0; i < SLOTS; i++)
		libusb_free_transfer(head->slots[i].transfer);
	usb_loop_close(&head->usb);
	free(head);
	*handle = NULL;
}
