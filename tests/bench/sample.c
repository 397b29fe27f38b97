/*
 * For callgrind: the daemon takes a moving head's frames, and what is counted is all that it does
 * with them but ZeroMQ's sending. Prints the number of samples.
 */
#include <stdio.h>
#include <stdlib.h>
#include <valgrind/callgrind.h>

#include "daemon/devices/sim/head_actor.h"
#include "daemon/devices/sim/sensor.h"
#include "daemon/service/service.h"

enum {
	/* By then the buffer of recent events is full, and goes round. */
	WARM_UP = 135 * SIM_RATE_HZ,
	SAMPLES = 20 * SIM_RATE_HZ
};

/* These two stand in for ZeroMQ's own. */
int zmq_send(void *socket, const void *bytes, size_t size, int flags)
{
	return (int)size;
}

int zmq_send_const(void *socket, const void *bytes, size_t size, int flags)
{
	return (int)size;
}

int main(int argc, char **argv)
{
	static struct service service;
	static struct head_actor actor;
	struct sim_sensor sensor;
	struct problem problem;

	config_init(&service.config);
	service.config.use_mag = MAG_ALWAYS;
	service.sources.simulate = true;
	if (argc != 2 || !service_open(&service, argv[1], argv[1], &problem))
		return EXIT_FAILURE;
	head_actor_init(&actor, &PATIENT_DEFAULT);
	sim_sensor_init(&sensor, WIRE_KIND_HEAD, 1);
	for (int64_t i = 0; i < WARM_UP + SAMPLES; i++) {
		uint8_t bytes[SIM_BYTES_MAX];

		head_actor_step(&actor, (struct cue){ CUE_NONE });

		const size_t size = sim_sensor_step(&sensor, &actor.pose, bytes);

		if (i >= WARM_UP)
			CALLGRIND_TOGGLE_COLLECT;
		device_feed(&service.head.channel.device, bytes, size, i * 5000000);
		if (i >= WARM_UP)
			CALLGRIND_TOGGLE_COLLECT;
		/* The loop does this between samples. */
		for (int topic = 0; topic < TOPIC_COUNT; topic++)
			history_pack(&service.stream.histories[topic]);
	}
	printf("%d\n",
	       service.head.channel.device.counters.samples == WARM_UP + SAMPLES ? SAMPLES : 0);
	service_close(&service);
	return EXIT_SUCCESS;
}
