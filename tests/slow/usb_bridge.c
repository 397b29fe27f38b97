/*
 * Plugs the head's firmware, running in simavr, into QEMU's usb-redir socket. SIGUSR1 pulls the
 * plug, and puts it back two seconds later.
 */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>
#include <usbredirparser.h>

#include "proto/common/now.h"
#include "tests/firmware/models/head_board.h"

enum {
	WAITING_MAX = 64
};

static struct usbredirparser *parser;
static int fd;
static volatile sig_atomic_t replug;
static bool greeted;

/* The guest's transfers that wait for a packet. */
static struct waiting {
	uint64_t id;
	struct usb_redir_bulk_packet_header header;
} waiting[WAITING_MAX];
static size_t waiting_count;

static void finish(size_t index, uint8_t status, const uint8_t *bytes, size_t size)
{
	struct waiting *transfer = &waiting[index];

	transfer->header.status = status;
	transfer->header.length = (uint16_t)size;
	transfer->header.length_high = 0;
	usbredirparser_send_bulk_packet(parser, transfer->id, &transfer->header, (uint8_t *)bytes,
	                                (int)size);
	memmove(transfer, transfer + 1, (--waiting_count - index) * sizeof(*transfer));
	head_board.host_reading = waiting_count > 0;
}

static void on_packet(const uint8_t *bytes, size_t size)
{
	if (waiting_count > 0)
		finish(0, usb_redir_success, bytes, size);
}

static void on_reset(void *unused)
{
	waiting_count = 0;
	head_board_enumerate();
	head_board.host_reading = false;
}

static void plug_in(void)
{
	const uint8_t *device = head_board.descriptors, *interface = device + 27,
		      *endpoint = interface + 9;
	struct usb_redir_interface_info_header interfaces = {
		1, { 0 }, { interface[5] }, { interface[6] }, { interface[7] }
	};
	struct usb_redir_ep_info_header endpoints = { 0 };
	const int index = 16 | (endpoint[2] & 15);

	memset(endpoints.type, usb_redir_type_invalid, sizeof(endpoints.type));
	endpoints.type[0] = endpoints.type[16] = usb_redir_type_control;
	endpoints.max_packet_size[0] = endpoints.max_packet_size[16] = device[7];
	endpoints.type[index] = usb_redir_type_bulk;
	endpoints.max_packet_size[index] = endpoint[4];
	usbredirparser_send_interface_info(parser, &interfaces);
	usbredirparser_send_ep_info(parser, &endpoints);
	usbredirparser_send_device_connect(
		parser, &(struct usb_redir_device_connect_header){
				usb_redir_speed_full, device[4], device[5], device[6],
				(uint16_t)(device[8] | device[9] << 8),
				(uint16_t)(device[10] | device[11] << 8),
				(uint16_t)(device[12] | device[13] << 8) });
}

static void on_hello(void *unused, struct usb_redir_hello_header *hello)
{
	greeted = true;
	plug_in();
}

static void on_control(void *unused, uint64_t id, struct usb_redir_control_packet_header *header,
                       uint8_t *data, int data_size)
{
	uint8_t answer[1024];
	const int size = head_board_request(
		(struct usb_ctrlrequest){ header->requesttype, header->request, header->value,
	                                  header->index, header->length },
		answer);

	header->status = size == STALLED ? usb_redir_stall : usb_redir_success;
	header->length = size > 0 ? (uint16_t)size : 0;
	usbredirparser_send_control_packet(parser, id, header, size > 0 ? answer : NULL,
	                                   header->length);
	usbredirparser_free_packet_data(parser, data);
}

static void on_configure(void *unused, uint64_t id,
                         struct usb_redir_set_configuration_header *header)
{
	const int size = head_board_request(
		(struct usb_ctrlrequest){ 0, USB_REQ_SET_CONFIGURATION, header->configuration },
		NULL);

	usbredirparser_send_configuration_status(
		parser, id,
		&(struct usb_redir_configuration_status_header){
			size ? usb_redir_stall : usb_redir_success, header->configuration });
}

static void on_alternative(void *unused, uint64_t id,
                           struct usb_redir_set_alt_setting_header *header)
{
	usbredirparser_send_alt_setting_status(
		parser, id,
		&(struct usb_redir_alt_setting_status_header){ usb_redir_success, header->interface,
	                                                       header->alt });
}

static void on_bulk(void *unused, uint64_t id, struct usb_redir_bulk_packet_header *header,
                    uint8_t *data, int size)
{
	CHECK(waiting_count < WAITING_MAX && !data);
	waiting[waiting_count++] = (struct waiting){ id, *header };
	head_board.host_reading = true;
}

static void on_cancel(void *unused, uint64_t id)
{
	for (size_t i = 0; i < waiting_count; i++)
		if (waiting[i].id == id)
			finish(i, usb_redir_cancelled, NULL, 0);
}

static int on_read(void *unused, uint8_t *bytes, int size)
{
	const ssize_t got = recv(fd, bytes, (size_t)size, MSG_DONTWAIT);

	return got > 0 ? (int)got : got < 0 && errno == EAGAIN ? 0 : -1;
}

static int on_write(void *unused, uint8_t *bytes, int size)
{
	return (int)send(fd, bytes, (size_t)size, MSG_NOSIGNAL);
}

static void on_log(void *unused, int level, const char *text)
{
	if (level <= usbredirparser_warning)
		fprintf(stderr, "%s\n", text);
}

static void on_signal(int number)
{
	replug = true;
}

static void start_parser(void)
{
	uint32_t abilities[USB_REDIR_CAPS_SIZE] = { 0 };

	parser = usbredirparser_create();
	parser->log_func = on_log;
	parser->read_func = on_read;
	parser->write_func = on_write;
	parser->hello_func = on_hello;
	parser->reset_func = on_reset;
	parser->set_configuration_func = on_configure;
	parser->set_alt_setting_func = on_alternative;
	parser->control_packet_func = on_control;
	parser->bulk_packet_func = on_bulk;
	parser->cancel_data_packet_func = on_cancel;
	usbredirparser_caps_set_cap(abilities, usb_redir_cap_connect_device_version);
	usbredirparser_caps_set_cap(abilities, usb_redir_cap_ep_info_max_packet_size);
	usbredirparser_caps_set_cap(abilities, usb_redir_cap_64bits_ids);
	usbredirparser_caps_set_cap(abilities, usb_redir_cap_32bits_bulk_length);
	usbredirparser_init(parser, "sensord", abilities, USB_REDIR_CAPS_SIZE,
	                    usbredirparser_fl_usb_host);
}

int main(int argc, char **argv)
{
	struct sockaddr_un address = { AF_UNIX };

	CHECK(argc == 2);
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", argv[1]);
	fd = socket(AF_UNIX, SOCK_STREAM, 0);
	CHECK(connect(fd, (struct sockaddr *)&address, sizeof(address)) == 0);
	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = on_signal }, NULL);
	head_board_init(on_packet);
	on_reset(NULL);
	start_parser();
	while (usbredirparser_do_write(parser) == 0 && usbredirparser_do_read(parser) == 0) {
		const int64_t start_ns = now_ns();

		if (replug && greeted) {
			replug = false;
			usbredirparser_send_device_disconnect(parser);
			usbredirparser_do_write(parser);
			sleep(2);
			usbredirparser_do_read(parser);
			mcu_reset();
			on_reset(NULL);
			plug_in();
		}
		/* Slower than life, since the emulated guest is too. */
		mcu_run(0.002);
		poll(NULL, 0, now_ns() - start_ns < 4 * NS_PER_MS ? 4 : 0);
	}
	return 0;
}
