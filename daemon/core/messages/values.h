/* The core's small values as parts of messages, and back. */
#pragma once

#include "daemon/core/motion/quat.h"
#include "proto/common/sample.h"
#include "proto/message/arena.h"

static inline Pb__Vector vector_message(struct vec3 v)
{
	Pb__Vector message = PB__VECTOR__INIT;

	message.x = v.x;
	message.y = v.y;
	message.z = v.z;
	return message;
}

/* NaN for an absent one. */
static inline struct vec3 vector_value(const Pb__Vector *message)
{
	return message ? (struct vec3){ message->x, message->y, message->z } : VEC3_MISSING;
}

static inline struct quat quaternion_value(const Pb__Quaternion *message)
{
	return message ? (struct quat){ message->w, message->x, message->y, message->z }
	               : (struct quat){ NAN, NAN, NAN, NAN };
}

Pb__Quality quality_message(unsigned quality);
unsigned quality_value(const Pb__Quality *message);

/* Points into itself, so it must not be copied. */
struct sample_message {
	Pb__Sample sample;
	Pb__Vector gyro, accel, mag;
};

void sample_message_init(struct sample_message *message, const struct sample *sample);

/* False unless the event is of a raw topic. */
bool sample_value(const Pb__Event *event, struct sample *sample);

Pb__Vector *vector_new(struct arena *arena, struct vec3 v);
Pb__Quaternion *quaternion_new(struct arena *arena, struct quat q);
Pb__Quality *quality_new(struct arena *arena, unsigned quality);

bool device_is_calibrated(const Pb__DeviceStatus *device, const char *kind);
