#include "daemon/core/messages/values.h"

#include <string.h>

Pb__Quality quality_message(unsigned quality)
{
	Pb__Quality message = PB__QUALITY__INIT;

	message.settling = (quality & QUALITY_SETTLING) != 0;
	message.saturated = (quality & QUALITY_SATURATED) != 0;
	message.gap = (quality & QUALITY_GAP) != 0;
	message.simulated = (quality & QUALITY_SIMULATED) != 0;
	message.too_fast = (quality & QUALITY_TOO_FAST) != 0;
	return message;
}

unsigned quality_value(const Pb__Quality *message)
{
	if (!message)
		return 0;
	return (message->settling ? QUALITY_SETTLING : 0) |
	       (message->saturated ? QUALITY_SATURATED : 0) | (message->gap ? QUALITY_GAP : 0) |
	       (message->simulated ? QUALITY_SIMULATED : 0) |
	       (message->too_fast ? QUALITY_TOO_FAST : 0);
}

static Pb__Vector *if_measured(Pb__Vector *vector)
{
	return isnan(vector->x) && isnan(vector->y) && isnan(vector->z) ? NULL : vector;
}

void sample_message_init(struct sample_message *message, const struct sample *sample)
{
	*message = (struct sample_message){ PB__SAMPLE__INIT, vector_message(sample->gyro_rads),
		                            vector_message(sample->accel_ms2),
		                            vector_message(sample->mag_ut) };
	message->sample.gyro_rads = &message->gyro;
	message->sample.accel_ms2 = if_measured(&message->accel);
	message->sample.mag_ut = if_measured(&message->mag);
	message->sample.temp_c = sample->temp_c;
	message->sample.ticks = sample->ticks;
	message->sample.buttons = sample->buttons;
	message->sample.accel_age_s = sample->accel_age_s;
	message->sample.gyro_clipped = sample->gyro_clipped;
}

bool sample_value(const Pb__Event *event, struct sample *sample)
{
	const bool is_head = event->payload_case == PB__EVENT__PAYLOAD_RAW_HEAD;
	const Pb__Sample *raw = is_head ? event->raw_head : event->raw_wheel;

	if (!is_head && event->payload_case != PB__EVENT__PAYLOAD_RAW_WHEEL)
		return false;
	*sample = (struct sample){
		.t_s = event->device_time_s,
		.gyro_rads = vector_value(raw->gyro_rads),
		.accel_ms2 = vector_value(raw->accel_ms2),
		.mag_ut = vector_value(raw->mag_ut),
		.temp_c = raw->temp_c,
		.ticks = raw->ticks,
		.accel_age_s = raw->accel_age_s,
		.buttons = raw->buttons,
		.quality = quality_value(event->quality),
		.gyro_clipped = raw->gyro_clipped,
	};
	return true;
}

Pb__Vector *vector_new(struct arena *arena, struct vec3 v)
{
	Pb__Vector *message = ARENA_NEW(arena, vector);

	*message = vector_message(v);
	return message;
}

Pb__Quaternion *quaternion_new(struct arena *arena, struct quat q)
{
	Pb__Quaternion *message = ARENA_NEW(arena, quaternion);

	message->w = q.w;
	message->x = q.x;
	message->y = q.y;
	message->z = q.z;
	return message;
}

Pb__Quality *quality_new(struct arena *arena, unsigned quality)
{
	Pb__Quality *message = ARENA_NEW(arena, quality);

	*message = quality_message(quality);
	return message;
}

bool device_is_calibrated(const Pb__DeviceStatus *device, const char *kind)
{
	for (size_t i = 0; i < device->n_calibrated; i++)
		if (strcmp(device->calibrated[i], kind) == 0)
			return true;
	return false;
}
