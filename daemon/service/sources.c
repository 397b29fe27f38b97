#include "daemon/service/sources.h"

static struct device *unless_replayed(const struct sources *sources, struct device *device)
{
	return sources->replay && replay_device(sources->replay) == device ? NULL : device;
}

bool sources_open(struct sources *sources, sd_event *loop, const struct config *config,
                  struct problem *problem)
{
	bool ok = true;

	if (sources->replay_path) {
		sources->replay = replay_new(loop, sources->replay_path, config->speed,
		                             sources->head, sources->wheel, problem);
		if (!sources->replay)
			return false;
	}
	if (sources->simulate) {
		const struct simulation_settings settings = { config->patient,
			                                      (uint64_t)config->seed, config->speed,
			                                      sources->cue, sources->cue_data };

		sources->simulation =
			simulation_new(loop, &settings, unless_replayed(sources, sources->head),
		                       unless_replayed(sources, sources->wheel));
		ok = sources->simulation != NULL;
	} else if (!sources->replay) {
		if (config->head_ports.port[0])
			sources->head_serial =
				wheel_serial_new(loop, sources->head, &config->head_ports);
		else
			sources->usb = head_usb_new(loop, sources->head, config->head_id);
		sources->serial = wheel_serial_new(loop, sources->wheel, &config->wheel_ports);
		ok = (sources->usb || sources->head_serial) && sources->serial;
	}
	return ok || problem_set(problem, "out of memory");
}

void sources_close(struct sources *sources)
{
	head_usb_free(&sources->usb);
	wheel_serial_free(&sources->serial);
	wheel_serial_free(&sources->head_serial);
	simulation_free(&sources->simulation);
	replay_free(&sources->replay);
}

void sources_check(struct sources *sources, int64_t time_ns)
{
	if (!sources->serial)
		return;
	if (sources->usb)
		head_usb_check(sources->usb);
	else
		wheel_serial_check(sources->head_serial);
	wheel_serial_check(sources->serial);
	device_check(sources->head, time_ns);
	device_check(sources->wheel, time_ns);
}
