#include "daemon/devices/simulation.h"

#include <stdlib.h>

#include "daemon/devices/sim/head_actor.h"
#include "daemon/devices/sim/sensor.h"
#include "daemon/devices/sim/wheel_actor.h"
#include "daemon/devices/timer.h"

enum {
	BURST_MAX = 16
};

struct simulation {
	struct simulation_settings settings;
	sd_event_source *timer;
	int64_t next_ns;
	struct device *head, *wheel;
	struct head_actor head_actor;
	struct wheel_actor wheel_actor;
	struct sim_sensor head_sensor, wheel_sensor;
};

static void emit(struct device *device, struct sim_sensor *sensor, const struct sim_pose *pose,
                 int64_t time_ns)
{
	uint8_t bytes[SIM_BYTES_MAX];

	device_feed(device, bytes, sim_sensor_step(sensor, pose, bytes), time_ns);
}

static void step(struct simulation *sim)
{
	const struct simulation_settings *settings = &sim->settings;

	if (sim->head) {
		head_actor_step(&sim->head_actor,
		                settings->cue(settings->cue_data, WIRE_KIND_HEAD));
		emit(sim->head, &sim->head_sensor, &sim->head_actor.pose, sim->next_ns);
	}
	if (sim->wheel) {
		wheel_actor_step(&sim->wheel_actor,
		                 settings->cue(settings->cue_data, WIRE_KIND_WHEEL));
		emit(sim->wheel, &sim->wheel_sensor, &sim->wheel_actor.pose, sim->next_ns);
	}
	sim->next_ns += (int64_t)(SIM_STEP_S / settings->speed * NS_PER_S);
}

static int on_time(sd_event_source *timer, uint64_t time_us, void *data)
{
	struct simulation *sim = data;
	const int64_t time_ns = now_ns();

	(void)time_us;
	/* A machine that cannot keep up gets a slower simulation, not an ever older one. */
	if (time_ns - sim->next_ns > NS_PER_S / 2)
		sim->next_ns = time_ns;
	for (int burst = 0; burst < BURST_MAX && sim->next_ns <= time_ns; burst++)
		step(sim);
	timer_set(timer, sim->next_ns);
	return 0;
}

static bool send_command(void *sensor, enum wire_command command, uint16_t value)
{
	return sim_sensor_command(sensor, command, value);
}

struct simulation *simulation_new(sd_event *loop, const struct simulation_settings *settings,
                                  struct device *head, struct device *wheel)
{
	struct simulation *sim = calloc(1, sizeof(*sim));

	if (!sim || timer_new(loop, &sim->timer, on_time, sim) < 0) {
		free(sim);
		return NULL;
	}
	sim->settings = *settings;
	sim->head = head;
	sim->wheel = wheel;
	sim->next_ns = now_ns();
	head_actor_init(&sim->head_actor, &settings->patient);
	wheel_actor_init(&sim->wheel_actor, &settings->patient);
	sim_sensor_init(&sim->head_sensor, WIRE_KIND_HEAD, settings->seed);
	sim_sensor_init(&sim->wheel_sensor, WIRE_KIND_WHEEL, settings->seed + 1);
	if (head) {
		head->command = send_command;
		head->driver = &sim->head_sensor;
		device_attach(head, "simulation", sim->next_ns);
	}
	if (wheel)
		device_attach(wheel, "simulation", sim->next_ns);
	timer_set(sim->timer, sim->next_ns);
	return sim;
}

void simulation_free(struct simulation **simulation)
{
	if (!*simulation)
		return;
	if ((*simulation)->head)
		(*simulation)->head->command = NULL;
	sd_event_source_disable_unref((*simulation)->timer);
	free(*simulation);
	*simulation = NULL;
}
