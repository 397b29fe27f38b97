#include "tests/support/serial_jack.h"

#include <fcntl.h>
#include <sys/ioctl.h>

/* umockdev's word for "make the real call". */
enum {
	PASS_THROUGH = -100
};

/* A pty has no modem lines. */
static gboolean on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *unused)
{
	const gulong request = umockdev_ioctl_client_get_request(client);

	(void)handler;
	(void)unused;
	umockdev_ioctl_client_complete(
		client,
		request == TIOCMGET || request == TIOCMBIS || request == TIOCMBIC ? 0
										  : PASS_THROUGH,
		0);
	return true;
}

static gboolean on_transfer(UMockdevIoctlBase *handler, UMockdevIoctlClient *client, void *unused)
{
	(void)handler;
	(void)unused;
	umockdev_ioctl_client_complete(client, PASS_THROUGH, 0);
	return true;
}

void serial_plug(struct serial_jack *jack, struct rig *rig, int number, const char *vendor,
                 const char *product)
{
	static int address;

	*jack = (struct serial_jack){ .rig = rig, .handler = umockdev_ioctl_base_new() };
	g_snprintf(jack->node, sizeof(jack->node), "/dev/ttyUSB%d", number);
	g_snprintf(jack->usb_path, sizeof(jack->usb_path), "/sys/devices/usb2/2-%d", number + 1);

	const char *usb = jack->usb_path + strlen("/sys");
	g_autofree char *text = g_strdup_printf(
		"P: %s/port/bridge/tty/ttyUSB%d\nN: ttyUSB%d\nE: SUBSYSTEM=tty\nE: DEVNAME=%s\nA: "
		"dev=188:%d\\n\nL: device=../..\n\n"
		"P: %s\nE: SUBSYSTEM=usb-bridge\nA: busnum=2\\n\nA: devnum=%d\\n\nA: "
		"idVendor=%s\\n\nA: idProduct=%s\\n\n",
		usb, number, number, jack->node, number, usb, address++ % 120 + 2, vendor, product);

	g_signal_connect(jack->handler, "handle-ioctl", G_CALLBACK(on_ioctl), NULL);
	g_signal_connect(jack->handler, "handle-read", G_CALLBACK(on_transfer), NULL);
	g_signal_connect(jack->handler, "handle-write", G_CALLBACK(on_transfer), NULL);
	CHECK(umockdev_testbed_attach_ioctl(rig->testbed, jack->node, jack->handler, NULL));
	CHECK(umockdev_testbed_add_from_string(rig->testbed, text, NULL));
	jack->master = umockdev_testbed_get_dev_fd(rig->testbed, jack->node);
	CHECK(ptsname_r(jack->master, jack->pty, sizeof(jack->pty)) == 0);
}

void serial_unplug(struct serial_jack *jack)
{
	UMockdevTestbed *testbed = jack->rig->testbed;
	g_autofree char *tty = g_strdup_printf("%s/port/bridge/tty/%s", jack->usb_path,
	                                       jack->node + strlen("/dev/"));
	g_autofree char *node = g_strconcat(jack->rig->dir, jack->node, NULL);
	/* umockdev leaves this behind, and aborts when the next pty has the same number. */
	g_autofree char *map =
		g_strdup_printf("%s/dev/.ptymap/_dev_pts_%s", jack->rig->dir, basename(jack->pty));
	const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);

	umockdev_testbed_remove_device(testbed, tty);
	umockdev_testbed_remove_device(testbed, jack->usb_path);
	unlink(node);
	unlink(map);
	/* The testbed will close this number, so it stays taken. */
	dup3(nothing, jack->master, O_CLOEXEC);
	close(nothing);
	if (jack->rig->daemon)
		RIG_AWAIT(jack->rig, !serial_is_held(jack));
	umockdev_testbed_detach_ioctl(testbed, jack->node, NULL);
	g_object_unref(jack->handler);
}

void serial_send(const struct serial_jack *jack, const uint8_t *bytes, size_t size)
{
	CHECK(write(jack->master, bytes, size) == (ssize_t)size);
}

bool serial_is_held(const struct serial_jack *jack)
{
	return rig_count_open(jack->rig, jack->pty) > 0;
}

bool serial_was_written_to(const struct serial_jack *jack)
{
	int waiting = 0;

	return ioctl(jack->master, FIONREAD, &waiting) == 0 && waiting > 0;
}
