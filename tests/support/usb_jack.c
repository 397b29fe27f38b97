#include "tests/support/usb_jack.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/usbdevice_fs.h>
#include <pty.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#define SYS_PATH "/sys/devices/usb1/1-1"

struct urb {
	UMockdevIoctlData *header, *buffer;
};

static struct usbdevfs_urb *fields(const struct urb *urb)
{
	return (struct usbdevfs_urb *)urb->header->data;
}

static void urb_free(void *data)
{
	struct urb *urb = data;

	g_object_unref(urb->header);
	g_object_unref(urb->buffer);
	g_free(urb);
}

/* libusb waits for its node to be writable, and a pty is that only while its flow is on. */
static void signal_host(struct usb_jack *jack)
{
	if (!jack->unplugged)
		tcflow(jack->slave, g_queue_is_empty(&jack->done) ? TCOOFF : TCOON);
	g_cond_broadcast(&jack->changed);
}

static void finish(struct usb_jack *jack, struct urb *urb, int status)
{
	fields(urb)->status = status;
	g_queue_push_tail(&jack->done, urb);
	signal_host(jack);
}

static int submit(struct usb_jack *jack, UMockdevIoctlData *argument)
{
	struct urb *urb = g_new0(struct urb, 1);

	urb->header = umockdev_ioctl_data_resolve(argument, 0, sizeof(struct usbdevfs_urb), NULL);
	urb->buffer =
		umockdev_ioctl_data_resolve(urb->header, offsetof(struct usbdevfs_urb, buffer),
	                                    (gsize)fields(urb)->buffer_length, NULL);
	g_queue_push_tail(fields(urb)->type == USBDEVFS_URB_TYPE_CONTROL ? &jack->controls
	                                                                 : &jack->reads,
	                  urb);
	signal_host(jack);
	return 0;
}

static int discard(struct usb_jack *jack, GQueue *queue, const UMockdevIoctlData *argument)
{
	for (GList *link = queue->head; link; link = link->next) {
		struct urb *urb = link->data;

		if (urb->header->client_addr == *(gulong *)argument->data) {
			g_queue_delete_link(queue, link);
			finish(jack, urb, -ENOENT);
			return 0;
		}
	}
	return EINVAL;
}

static int reap(struct usb_jack *jack, UMockdevIoctlData *argument)
{
	struct urb *urb = g_queue_pop_head(&jack->done);

	if (!urb)
		return jack->unplugged ? ENODEV : EAGAIN;

	g_autoptr(UMockdevIoctlData) slot =
		umockdev_ioctl_data_resolve(argument, 0, sizeof(void *), NULL);

	umockdev_ioctl_data_set_ptr(slot, 0, urb->header);
	urb_free(urb);
	signal_host(jack);
	return 0;
}

/* Returns an errno. */
static int serve(struct usb_jack *jack, gulong request, UMockdevIoctlData *argument)
{
	if (request == USBDEVFS_REAPURBNDELAY)
		return reap(jack, argument);
	if (jack->unplugged)
		return ENODEV;
	if (request == USBDEVFS_GET_CAPABILITIES) {
		g_autoptr(UMockdevIoctlData) slot =
			umockdev_ioctl_data_resolve(argument, 0, sizeof(uint32_t), NULL);

		*(uint32_t *)slot->data =
			USBDEVFS_CAP_REAP_AFTER_DISCONNECT | USBDEVFS_CAP_NO_PACKET_SIZE_LIM;
		return 0;
	}
	if (request == USBDEVFS_SUBMITURB)
		return submit(jack, argument);
	if (request == USBDEVFS_DISCARDURB)
		return discard(jack, &jack->reads, argument)
		               ? discard(jack, &jack->controls, argument)
		               : 0;
	return request == USBDEVFS_CLAIMINTERFACE || request == USBDEVFS_RELEASEINTERFACE ? 0
	                                                                                  : ENOTTY;
}

static gboolean on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client,
                         struct usb_jack *jack)
{
	(void)handler;
	g_mutex_lock(&jack->lock);

	const int error = serve(jack, umockdev_ioctl_client_get_request(client),
	                        umockdev_ioctl_client_get_arg(client));

	g_mutex_unlock(&jack->lock);
	umockdev_ioctl_client_complete(client, error ? -1 : 0, error);
	return true;
}

static void make_node(struct usb_jack *jack, bool permitted)
{
	g_autofree char *path = g_strconcat(jack->rig->dir, jack->node, NULL);
	g_autofree char *dir = g_path_get_dirname(path);

	CHECK(openpty(&jack->master, &jack->slave, jack->pty, NULL, NULL) == 0);
	fcntl(jack->master, F_SETFD, FD_CLOEXEC);
	fcntl(jack->slave, F_SETFD, FD_CLOEXEC);
	tcflow(jack->slave, TCOOFF);
	CHECK(fchmod(jack->slave, permitted ? 0600 : 0) == 0);
	CHECK(g_mkdir_with_parents(dir, 0700) == 0 && symlink(jack->pty, path) == 0);
}

struct usb_jack *usb_plug(struct rig *rig, const uint8_t *descriptors, size_t size, bool permitted)
{
	static int address;
	struct usb_jack *jack = g_new0(struct usb_jack, 1);
	g_autoptr(GString) text =
		g_string_new("P: /devices/usb1/1-1\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\n");

	address = address % 120 + 2;
	jack->rig = rig;
	g_snprintf(jack->node, sizeof(jack->node), "/dev/bus/usb/001/%03d", address);
	make_node(jack, permitted);
	jack->handler = umockdev_ioctl_base_new();
	g_signal_connect(jack->handler, "handle-ioctl", G_CALLBACK(on_ioctl), jack);
	CHECK(umockdev_testbed_attach_ioctl(rig->testbed, jack->node, jack->handler, NULL));

	g_string_append_printf(
		text,
		"E: DEVNAME=%s\nE: BUSNUM=001\nE: DEVNUM=%03d\nA: busnum=1\\n\nA: devnum=%d\\n\n"
		"A: speed=12\\n\nA: bConfigurationValue=1\\n\nH: descriptors=",
		jack->node, address, address);
	for (size_t i = 0; i < size; i++)
		g_string_append_printf(text, "%02X", descriptors[i]);
	g_string_append_c(text, '\n');
	CHECK(umockdev_testbed_add_from_string(rig->testbed, text->str, NULL));
	return jack;
}

void usb_unplug(struct usb_jack *jack)
{
	struct rig *rig = jack->rig;

	g_mutex_lock(&jack->lock);
	while (!g_queue_is_empty(&jack->reads) || !g_queue_is_empty(&jack->controls))
		finish(jack,
		       g_queue_pop_head(g_queue_is_empty(&jack->reads) ? &jack->controls
		                                                       : &jack->reads),
		       -ESHUTDOWN);
	jack->unplugged = true;
	close(jack->slave);
	close(jack->master);
	g_mutex_unlock(&jack->lock);
	umockdev_testbed_uevent(rig->testbed, SYS_PATH, "remove");
	umockdev_testbed_remove_device(rig->testbed, SYS_PATH);
	if (rig->daemon)
		RIG_AWAIT(rig, rig->status->head->state == DEVICE_STATE_ABSENT);
	umockdev_testbed_detach_ioctl(rig->testbed, jack->node, NULL);
	g_signal_handlers_disconnect_by_data(jack->handler, jack);
	g_object_unref(jack->handler);
	g_queue_clear_full(&jack->done, urb_free);
	g_free(jack);
}

static void complete_read(struct usb_jack *jack, const uint8_t *packet, size_t size, int status)
{
	const gint64 deadline_us = g_get_monotonic_time() + RIG_PATIENCE_NS / NS_PER_US;

	g_mutex_lock(&jack->lock);
	while (g_queue_is_empty(&jack->reads) &&
	       g_cond_wait_until(&jack->changed, &jack->lock, deadline_us))
		continue;

	struct urb *urb = g_queue_pop_head(&jack->reads);

	if (urb) {
		memcpy(urb->buffer->data, packet, size);
		fields(urb)->actual_length = (int)size;
		finish(jack, urb, status);
	}
	g_mutex_unlock(&jack->lock);
	if (!urb)
		FAIL("the host reads nothing");
}

void usb_send(struct usb_jack *jack, const uint8_t *packet, size_t size)
{
	complete_read(jack, packet, size, 0);
}

void usb_fail(struct usb_jack *jack, int error)
{
	complete_read(jack, (const uint8_t *)"", 0, error);
}

bool usb_take_request(struct usb_jack *jack, struct usb_ctrlrequest *request)
{
	g_mutex_lock(&jack->lock);

	struct urb *urb = g_queue_pop_head(&jack->controls);

	if (urb) {
		memcpy(request, urb->buffer->data, sizeof(*request));
		finish(jack, urb, 0);
	}
	g_mutex_unlock(&jack->lock);
	return urb != NULL;
}
