#include "daemon/service/service.h"

#include <string.h>

#include "daemon/devices/timer.h"
#include "daemon/service/listeners.h"
#include "daemon/service/requests.h"

#define STATUS_SPACING_NS (20 * NS_PER_MS)

enum {
	TICKS_PER_SAVE = 600
};

static void publish_status(struct service *service)
{
	struct stamp stamp = stamp_at(now_ns());
	struct arena arena = { 0 };

	if (service->head.channel.simulated || service->wheel.channel.simulated)
		stamp.quality = QUALITY_SIMULATED;
	stream_publish(&service->stream, TOPIC_STATUS, &stamp, service_status(service, &arena));
	arena_clear(&arena);
	service->status_ns = stamp.time_ns;
	sd_event_source_set_enabled(service->status_timer, SD_EVENT_OFF);
}

static int on_status_due(sd_event_source *timer, uint64_t time_us, void *service)
{
	(void)timer;
	(void)time_us;
	publish_status(service);
	return 0;
}

void service_changed(void *data)
{
	struct service *service = data;

	timer_set(service->status_timer, service->status_ns + STATUS_SPACING_NS);
}

/* All housekeeping shares this one wake-up. */
static int on_tick(sd_event_source *timer, uint64_t time_us, void *data)
{
	struct service *service = data;
	const int64_t time_ns = now_ns();

	(void)time_us;
	sources_check(&service->sources, time_ns);
	head_channel_keep_range(&service->head);
	calibrator_check(&service->calibrator, time_ns);
	examiner_check(&service->examiner, time_ns);
	if (++service->ticks % TICKS_PER_SAVE == 0 && !calibrator_busy(&service->calibrator)) {
		channel_save_learning(&service->head.channel);
		channel_save_learning(&service->wheel.channel);
	}
	publish_status(service);
	timer_set(timer, time_ns + NS_PER_S);
	return 0;
}

static void on_subscribed(void *data, bool to_status)
{
	struct service *service = data;

	if (service->sources.replay)
		replay_start(service->sources.replay);
	if (to_status)
		service_changed(service);
}

static void init_channel(struct service *service, struct channel *channel, enum wire_kind kind,
                         const struct device_listener *listener)
{
	device_init(&channel->device, kind, listener, service);
	channel->config = &service->config;
	channel->stream = &service->stream;
	channel->shelf = &service->shelf;
}

static bool open_parts(struct service *service, const char *state_dir)
{
	service->zmq = zmq_ctx_new();
	if (!service->zmq || sd_event_new(&service->loop) < 0 ||
	    !shelf_open(&service->shelf, service->loop, state_dir))
		return false;
	init_channel(service, &service->head.channel, WIRE_KIND_HEAD, &head_listener);
	init_channel(service, &service->wheel.channel, WIRE_KIND_WHEEL, &wheel_listener);
	head_channel_init(&service->head);
	service->calibrator.head = &service->head;
	service->calibrator.wheel = &service->wheel;
	service->calibrator.laser = &service->laser;
	service->calibrator.changed = service_changed;
	service->calibrator.data = service;
	service->archive.stream = &service->stream;
	service->examiner.calibrator = &service->calibrator;
	service->examiner.archive = &service->archive;
	pb__display__init(&service->display);
	return wheel_channel_init(&service->wheel) &&
	       laser_init(&service->laser, service->loop, &service->head.channel.device) &&
	       timer_new(service->loop, &service->tick, on_tick, service) >= 0 &&
	       timer_new(service->loop, &service->status_timer, on_status_due, service) >= 0;
}

static bool open_remote(struct service *service, const struct config *config,
                        struct problem *problem)
{
	return remote_open(&service->remote, config, service->loop, service->zmq, &service->stream,
	                   &service->control, problem);
}

static bool open_sockets(struct service *service, struct problem *problem)
{
	service->stream.subscribed = on_subscribed;
	service->stream.data = service;
	if (!stream_open(&service->stream, service->loop, service->zmq, &service->runtime.stream,
	                 problem))
		return false;
	service->control = (struct control){ .instance_id = service->stream.instance_id,
		                             .answer = service_answer,
		                             .data = service };
	return control_open(&service->control, service->loop, service->zmq,
	                    &service->runtime.control, problem) &&
	       open_remote(service, &service->config, problem);
}

bool service_open(struct service *service, const char *runtime_dir, const char *state_dir,
                  struct problem *problem)
{
	struct sources *sources = &service->sources;

	service->started_ns = now_ns();
	if (!runtime_claim(&service->runtime, runtime_dir, problem))
		return false;
	if (!open_parts(service, state_dir))
		return problem_set(problem, "out of memory or file descriptors");
	sources->head = &service->head.channel.device;
	sources->wheel = &service->wheel.channel.device;
	sources->cue = service_cue;
	sources->cue_data = service;
	if (!sources_open(sources, service->loop, &service->config, problem) ||
	    !open_sockets(service, problem))
		return false;
	timer_set(service->tick, now_ns() + NS_PER_S);
	return true;
}

bool service_reload(struct service *service, const struct config *config, struct problem *problem)
{
	struct config *own = &service->config;

	memcpy(own->buttons, config->buttons, sizeof(own->buttons));
	if (own->gyro_range_dps != config->gyro_range_dps)
		service->head.gyro_range_dps = own->gyro_range_dps = config->gyro_range_dps;
	remote_close(&service->remote);
	return open_remote(service, config, problem);
}

bool service_wind_down(struct service *service)
{
	struct arena arena = { 0 };
	const Pb__Recorder *recorder = archive_recorder(&service->archive, &arena);

	examiner_stop(&service->examiner);

	const bool owed =
		recorder->state != RECORDER_STATE_ABSENT &&
		recorder->exam_sequence < service->stream.histories[TOPIC_EXAM].last_sequence;

	arena_clear(&arena);
	return owed;
}

void service_close(struct service *service)
{
	examiner_close(&service->examiner);
	archive_close(&service->archive);
	laser_close(&service->laser);
	sources_close(&service->sources);
	if (!calibrator_busy(&service->calibrator)) {
		channel_save_learning(&service->head.channel);
		channel_save_learning(&service->wheel.channel);
	}
	wheel_channel_close(&service->wheel);
	shelf_close(&service->shelf);
	remote_close(&service->remote);
	control_close(&service->control);
	stream_close(&service->stream);
	if (service->zmq)
		zmq_ctx_term(service->zmq);
	sd_event_source_disable_unref(service->tick);
	sd_event_source_disable_unref(service->status_timer);
	sd_event_unref(service->loop);
	runtime_release(&service->runtime);
}
