#include "daemon/service/listeners.h"

#include <string.h>

#include "daemon/service/service.h"
#include "proto/common/log.h"

static void interrupt(struct service *service, const struct channel *channel)
{
	calibrator_interrupt(&service->calibrator, channel);
	examiner_interrupt(&service->examiner, channel);
}

static void on_changed(struct service *service, struct channel *channel)
{
	const struct device *device = &channel->device;

	if (strcmp(device->message.text, channel->logged.text) != 0)
		log_line(device->state == DEVICE_STATE_FORBIDDEN ||
		                         device->state == DEVICE_STATE_SILENT
		                 ? LOG_WARNING
		                 : LOG_INFO,
		         device_name(device), "%s%s", device->message.text,
		         channel->simulated ? " (simulated)" : "");
	channel->logged = device->message;
	if (device->state != DEVICE_STATE_STREAMING)
		interrupt(service, channel);
	service_changed(service);
}

static void on_head_began(void *data)
{
	struct service *service = data;

	interrupt(service, &service->head.channel);
	channel_begin(&service->head.channel);
	head_channel_restart(&service->head, "the head sensor was plugged in again or restarted");
	head_channel_keep_range(&service->head);
}

static void on_head_sample(void *data, const struct sample *raw, int64_t time_ns)
{
	struct service *service = data;
	struct examiner *examiner = &service->examiner;
	struct problem unused;

	head_update(&service->head.head, raw);
	examiner_follow(examiner, &service->head.channel);

	const uint32_t pressed =
		head_channel_publish(&service->head, raw, time_ns, &examiner->exam);

	examiner_announce(examiner, &service->head.channel);

	calibrator_sample(&service->calibrator, &service->head.channel, raw);
	for (int i = 0; i < HEAD_BUTTONS; i++) {
		if (!(pressed >> i & 1))
			continue;
		if (service->config.buttons[i] == BUTTON_RECENTRE)
			examiner_recentre(examiner);
		if (service->config.buttons[i] == BUTTON_NEXT &&
		    calibrator_busy(&service->calibrator))
			calibrator_next(&service->calibrator);
		else if (service->config.buttons[i] == BUTTON_NEXT)
			examiner_control(examiner, ACT_NEXT, 0, &unused);
	}
}

static void on_head_changed(void *data)
{
	struct service *service = data;

	if (!service->head.channel.device.greeted)
		laser_off(&service->laser);
	on_changed(service, &service->head.channel);
}

static void on_wheel_began(void *data)
{
	struct service *service = data;
	struct problem unused;

	interrupt(service, &service->wheel.channel);
	channel_begin(&service->wheel.channel);
	wheel_channel_restart(&service->wheel);
	/* A replayed table is one sweep. */
	if (!service->wheel.channel.device.serial[0])
		wheel_channel_act(&service->wheel, SWEEP_ACTION_START, &unused);
}

static void on_wheel_sample(void *data, const struct sample *raw, int64_t time_ns)
{
	struct service *service = data;

	wheel_channel_sample(&service->wheel, raw, time_ns);
	examiner_follow(&service->examiner, &service->wheel.channel);
	examiner_announce(&service->examiner, &service->wheel.channel);
	calibrator_sample(&service->calibrator, &service->wheel.channel, raw);
}

static void on_wheel_changed(void *data)
{
	struct service *service = data;
	struct problem unused;

	if (service->wheel.channel.device.state == DEVICE_STATE_ENDED)
		examiner_sweep(&service->examiner, SWEEP_ACTION_END, &unused);
	on_changed(service, &service->wheel.channel);
}

const struct device_listener head_listener = { on_head_began, on_head_sample, on_head_changed };
const struct device_listener wheel_listener = { on_wheel_began, on_wheel_sample, on_wheel_changed };

struct cue service_cue(void *data, enum wire_kind kind)
{
	const struct service *service = data;

	const struct channel *channel =
		kind == WIRE_KIND_HEAD ? &service->head.channel : &service->wheel.channel;

	return calibrator_busy(&service->calibrator) ? calibrator_cue(&service->calibrator, channel)
	                                             : examiner_cue(&service->examiner, channel);
}
