#include <sys/stat.h>

#include "daemon/devices/sim/sensor.h"
#include "proto/common/random.h"
#include "tests/support/serial_jack.h"

#define WHEEL (rig->status->wheel)

static struct sim_pose pose;
static struct sim_sensor sensor;

static void send_samples(const struct serial_jack *jack, int count)
{
	uint8_t bytes[SIM_BYTES_MAX];

	while (count--) {
		serial_send(jack, bytes, sim_sensor_step(&sensor, &pose, bytes));
		pose.rolled_mm += 0.5;
	}
}

/* Like a Nano, it starts when its port is opened. */
static void boot(struct rig *rig, const struct serial_jack *jack)
{
	RIG_AWAIT(rig, WHEEL->state == DEVICE_STATE_CONNECTING && serial_is_held(jack));
	sim_sensor_init(&sensor, WIRE_KIND_WHEEL, 1);
	pose = (struct sim_pose){ QUAT_IDENTITY };
}

TEST(streams_when_plugged_in_late_and_is_never_written_to)
{
	struct rig *rig = *state;
	struct serial_jack jack;
	const Pb__Event *event = NULL;

	rig_start(rig, "");
	rig_subscribe(rig, "trajectory");
	serial_plug(&jack, rig, 0, CH340);
	boot(rig, &jack);
	send_samples(&jack, 400);
	for (uint64_t sequence = 1; sequence <= 400; sequence++) {
		event = rig_event(rig, 10000);
		CHECK(event && event->sequence == sequence && !event->quality->gap);
	}
	CHECK_NEAR(event->trajectory->x_mm, -200, 2);
	CHECK(!serial_was_written_to(&jack));
	serial_unplug(&jack);
}

TEST(is_still_shown_when_its_clock_falls_far_behind)
{
	struct rig *rig = *state;
	struct serial_jack jack;
	const Pb__Event *event = NULL;

	rig_start(rig, "");
	rig_subscribe(rig, "trajectory");
	sensord_keep_backlog(rig->client, false);
	serial_plug(&jack, rig, 0, CH340);
	boot(rig, &jack);
	do {
		g_usleep(20000);
		send_samples(&jack, 1);
		event = rig_event(rig, 10000);
		CHECK(event);
	} while (now_ns() - event->time_ns < 2 * NS_PER_S);
	serial_unplug(&jack);
}

TEST(survives_thirty_unplugs_in_mid_frame_without_leaking)
{
	struct rig *rig = *state;
	struct serial_jack jack;
	uint8_t bytes[SIM_BYTES_MAX];
	int descriptors_open = 0;

	rig_start(rig, "");
	for (uint64_t cycle = 1; cycle <= 30; cycle++) {
		serial_plug(&jack, rig, (int)cycle, CH340);
		boot(rig, &jack);
		send_samples(&jack, 10);
		sim_sensor_step(&sensor, &pose, bytes);
		serial_send(&jack, bytes, cycle);
		RIG_AWAIT(rig, WHEEL->samples == 10 * cycle);
		serial_unplug(&jack);
		RIG_AWAIT(rig, WHEEL->state == DEVICE_STATE_ABSENT);
		descriptors_open = cycle == 1 ? rig_count_open(rig, "") : descriptors_open;
	}
	CHECK(WHEEL->connections == 30 && WHEEL->samples == 300 && WHEEL->lost_in_transit == 0);
	RIG_AWAIT(rig, rig_count_open(rig, "") <= descriptors_open);
}

TEST(resumes_after_garbage_silence_and_a_reset)
{
	struct rig *rig = *state;
	struct serial_jack jack;
	uint8_t garbage[1000];
	uint64_t random = 3;

	for (size_t i = 0; i < sizeof(garbage); i++)
		garbage[i] = (uint8_t)random_next(&random);
	serial_plug(&jack, rig, 0, "0403", "6001");
	rig_start(rig, "");
	boot(rig, &jack);
	serial_send(&jack, garbage, sizeof(garbage));
	send_samples(&jack, 5);
	serial_send(&jack, garbage, sizeof(garbage));
	send_samples(&jack, 5);
	RIG_AWAIT(rig, WHEEL->state == DEVICE_STATE_SILENT);
	CHECK(WHEEL->samples == 10 && WHEEL->skipped_bytes == sizeof(garbage));

	sim_sensor_init(&sensor, WIRE_KIND_WHEEL, 1);
	send_samples(&jack, 5);
	RIG_AWAIT(rig, WHEEL->samples == 15);
	CHECK(WHEEL->restarts == 1 && WHEEL->lost_in_transit == 0);
	serial_unplug(&jack);
}

TEST(what_is_not_a_wheel_is_let_go_or_never_opened)
{
	static const char sentence[] =
		"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M*47\r\n";
	struct rig *rig = *state;
	struct serial_jack receiver, stranger, wheel;

	serial_plug(&receiver, rig, 0, CH340);
	serial_plug(&stranger, rig, 1, "067b", "2303");
	rig_start(rig, "");
	CHECK(serial_is_held(&receiver));
	serial_send(&receiver, (const uint8_t *)sentence, sizeof(sentence) - 1);
	RIG_UNTIL(rig, WHEEL->state == DEVICE_STATE_ABSENT)
		CHECK(!serial_is_held(&stranger));
	CHECK_SAYS(WHEEL->message, "/dev/ttyUSB0 is no wheel");

	serial_plug(&wheel, rig, 2, CH340);
	boot(rig, &wheel);
	CHECK(!serial_is_held(&receiver));
	send_samples(&wheel, 3);
	RIG_AWAIT(rig, WHEEL->samples == 3);
	CHECK(!serial_was_written_to(&receiver) && !serial_was_written_to(&stranger));
	serial_unplug(&wheel);
	serial_unplug(&receiver);
	serial_unplug(&stranger);
}

TEST(a_configured_port_needs_no_known_bridge_but_needs_permission)
{
	struct rig *rig = *state;
	struct serial_jack jack;

	serial_plug(&jack, rig, 4, "067b", "2303");
	CHECK(chmod(jack.pty, 0) == 0);
	rig_start(rig, "[wheel]\nport = /dev/ttyUSB4\n");
	CHECK(WHEEL->state == DEVICE_STATE_FORBIDDEN);
	CHECK_SAYS(WHEEL->message, "dialout");
	CHECK(chmod(jack.pty, 0600) == 0);
	boot(rig, &jack);
	send_samples(&jack, 3);
	RIG_AWAIT(rig, WHEEL->samples == 3);
	serial_unplug(&jack);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(streams_when_plugged_in_late_and_is_never_written_to),
		RIG_TEST(is_still_shown_when_its_clock_falls_far_behind),
		RIG_TEST(survives_thirty_unplugs_in_mid_frame_without_leaking),
		RIG_TEST(resumes_after_garbage_silence_and_a_reset),
		RIG_TEST(what_is_not_a_wheel_is_let_go_or_never_opened),
		RIG_TEST(a_configured_port_needs_no_known_bridge_but_needs_permission),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
