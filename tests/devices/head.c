#include <errno.h>
#include <sys/stat.h>

#include "build.h"
#include "daemon/devices/sim/sensor.h"
#include "proto/common/random.h"
#include "tests/support/usb_jack.h"

#define HEAD (rig->status->head)
#define LOW_HIGH(value) ((value)&0xff), ((value) >> 8)

static const uint8_t descriptors[] = {
	18,
	1,
	0,
	2,
	0,
	0,
	0,
	32,
	LOW_HIGH(SENSORD_USB_VENDOR),
	LOW_HIGH(SENSORD_USB_PRODUCT),
	0,
	1,
	0,
	0,
	0,
	1,
	9,
	2,
	25,
	0,
	1,
	1,
	0,
	0x80,
	50,
	9,
	4,
	0,
	0,
	1,
	0xff,
	0,
	0,
	0,
	7,
	5,
	WIRE_USB_ENDPOINT,
	2,
	64,
	0,
	0,
};

enum {
	INTERFACE_CLASS_AT = 32
};

static const struct sim_pose level = { { 1, 0, 0, 0 } };
static struct sim_sensor sensor;

static struct usb_jack *plug(struct rig *rig)
{
	sim_sensor_init(&sensor, WIRE_KIND_HEAD, 1);
	return usb_plug(rig, descriptors, sizeof(descriptors), true);
}

static void send_samples(struct usb_jack *jack, int count)
{
	uint8_t bytes[SIM_BYTES_MAX];

	while (count--) {
		const size_t size = sim_sensor_step(&sensor, &level, bytes);

		for (size_t at = 0; at < size; at += WIRE_USB_PACKET_SIZE)
			usb_send(jack, bytes + at, MIN(size - at, WIRE_USB_PACKET_SIZE));
	}
}

TEST(streams_when_plugged_in_late)
{
	struct rig *rig = *state;

	rig_start(rig, "");
	CHECK(HEAD->state == DEVICE_STATE_ABSENT);
	rig_subscribe(rig, "orientation");

	struct usb_jack *jack = plug(rig);

	send_samples(jack, 400);
	for (uint64_t sequence = 1; sequence <= 400; sequence++) {
		const Pb__Event *event = rig_event(rig, 10000);

		CHECK(event && event->sequence == sequence && event->device == DEVICE_HEAD &&
		      !event->quality->gap);
		CHECK_NEAR(event->orientation->w, 1, 0.001);
	}
	RIG_AWAIT(rig, HEAD->samples == 400);
	assert_string_equal(HEAD->serial, "00000000000000000001");
	CHECK(HEAD->lost_in_transit == 0 && HEAD->skipped_bytes == 0);
	rig_stop(rig);
	usb_unplug(jack);
}

TEST(survives_thirty_unplugs_without_leaking)
{
	struct rig *rig = *state;
	int descriptors_open = 0;

	rig_start(rig, "");
	for (uint64_t cycle = 1; cycle <= 30; cycle++) {
		struct usb_jack *jack = plug(rig);

		send_samples(jack, 10);
		RIG_AWAIT(rig, HEAD->samples == 10 * cycle);
		usb_unplug(jack);
		descriptors_open = cycle == 1 ? rig_count_open(rig, "") : descriptors_open;
	}
	CHECK(HEAD->connections == 30 && HEAD->lost_in_transit == 0);
	RIG_AWAIT(rig, rig_count_open(rig, "") <= descriptors_open);
}

TEST(an_unplug_in_mid_frame_costs_that_frame)
{
	struct rig *rig = *state;
	struct usb_jack *jack = plug(rig);
	uint8_t bytes[SIM_BYTES_MAX];

	rig_start(rig, "");
	send_samples(jack, 5);
	sim_sensor_step(&sensor, &level, bytes);
	usb_send(jack, bytes, 17);
	usb_unplug(jack);
	CHECK(HEAD->samples == 5 && HEAD->skipped_bytes == 17);

	jack = plug(rig);
	send_samples(jack, 5);
	RIG_AWAIT(rig, HEAD->samples == 10);
	CHECK(HEAD->skipped_bytes == 17);
	usb_unplug(jack);
}

TEST(garbage_is_skipped_and_loss_is_flagged)
{
	struct rig *rig = *state;
	struct usb_jack *jack = plug(rig);
	uint8_t bytes[SIM_BYTES_MAX];
	uint64_t random = 5;

	rig_start(rig, "");
	rig_subscribe(rig, "raw.head");
	send_samples(jack, 3);
	for (int packet = 0; packet < 50; packet++) {
		for (int i = 0; i < WIRE_USB_PACKET_SIZE; i++)
			bytes[i] = (uint8_t)random_next(&random);
		usb_send(jack, bytes, WIRE_USB_PACKET_SIZE);
	}
	sim_sensor_step(&sensor, &level, bytes);
	send_samples(jack, 3);
	for (int i = 0; i < 6; i++) {
		const Pb__Event *event = rig_event(rig, 10000);

		CHECK(event && event->quality->gap == (i == 3));
	}
	RIG_AWAIT(rig, HEAD->samples == 6);
	CHECK(HEAD->skipped_bytes == 50UL * WIRE_USB_PACKET_SIZE && HEAD->lost_in_transit == 1);
	usb_unplug(jack);
}

TEST(resumes_after_silence_and_after_a_failed_transfer)
{
	struct rig *rig = *state;
	struct usb_jack *jack = plug(rig);

	rig_start(rig, "");
	send_samples(jack, 3);
	RIG_AWAIT(rig, HEAD->state == DEVICE_STATE_SILENT);
	CHECK_SAYS(HEAD->message, "stopped");
	RIG_UNTIL(rig, HEAD->state == DEVICE_STATE_STREAMING)
		send_samples(jack, 1);

	usb_fail(jack, -EPROTO);
	RIG_AWAIT(rig, HEAD->connections == 2);
	RIG_UNTIL(rig, HEAD->state == DEVICE_STATE_STREAMING)
		send_samples(jack, 20);
	usb_unplug(jack);
}

TEST(missing_permission_says_what_to_do)
{
	struct rig *rig = *state;
	struct usb_jack *jack = usb_plug(rig, descriptors, sizeof(descriptors), false);

	rig_start(rig, "");
	CHECK(HEAD->state == DEVICE_STATE_FORBIDDEN);
	CHECK_SAYS(HEAD->message, "udev");
	CHECK(fchmod(jack->slave, 0600) == 0);
	RIG_AWAIT(rig, HEAD->connections == 1);
	usb_unplug(jack);
}

TEST(another_device_with_the_test_id_is_left_alone)
{
	struct rig *rig = *state;
	uint8_t keyboard[sizeof(descriptors)];

	memcpy(keyboard, descriptors, sizeof(keyboard));
	keyboard[INTERFACE_CLASS_AT] = USB_CLASS_HID;

	struct usb_jack *jack = usb_plug(rig, keyboard, sizeof(keyboard), true);

	rig_start(rig, "");
	CHECK(HEAD->state == DEVICE_STATE_ABSENT && rig_count_open(rig, jack->pty) == 0);
	usb_unplug(jack);
}

TEST(the_laser_goes_off_when_its_client_stops_asking)
{
	struct rig *rig = *state;
	struct usb_jack *jack = plug(rig);
	struct usb_ctrlrequest request = { 0 };

	rig_start(rig, "");
	CHECK(sensord_laser(rig->client, true) == -EBUSY);
	send_samples(jack, 1);
	RIG_AWAIT(rig, HEAD->samples == 1);
	CHECK(!usb_take_request(jack, &request));

	CHECK(sensord_laser(rig->client, true) == 0);
	RIG_AWAIT(rig, usb_take_request(jack, &request));
	CHECK(request.bRequestType == USB_TYPE_VENDOR && request.bRequest == WIRE_COMMAND_LASER &&
	      request.wValue == 1);
	RIG_AWAIT(rig, usb_take_request(jack, &request) && request.wValue == 0);
	RIG_AWAIT(rig, !rig->status->laser_leased);
	usb_unplug(jack);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(streams_when_plugged_in_late),
		RIG_TEST(survives_thirty_unplugs_without_leaking),
		RIG_TEST(an_unplug_in_mid_frame_costs_that_frame),
		RIG_TEST(garbage_is_skipped_and_loss_is_flagged),
		RIG_TEST(resumes_after_silence_and_after_a_failed_transfer),
		RIG_TEST(missing_permission_says_what_to_do),
		RIG_TEST(another_device_with_the_test_id_is_left_alone),
		RIG_TEST(the_laser_goes_off_when_its_client_stops_asking),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
