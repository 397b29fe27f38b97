#include "proto/message/quick.h"

#include <endian.h>
#include <string.h>

enum wire_type {
	VARINT = 0,
	FIXED64 = 1,
	NESTED = 2,
	FIXED32 = 5
};

/* Every field here has a number below 16, and every nested message fewer than 128 bytes. */
#define TAG(field, type) ((uint8_t)((field) << 3 | (type)))

static inline uint8_t *put_number(uint8_t *at, int field, uint64_t value)
{
	if (value == 0)
		return at;
	for (*at++ = TAG(field, VARINT); value >= 0x80; value >>= 7)
		*at++ = (uint8_t)(value | 0x80);
	*at = (uint8_t)value;
	return at + 1;
}

static inline uint8_t *put_fixed(uint8_t *at, int field, uint64_t value)
{
	*at = TAG(field, FIXED64);
	memcpy(at + 1, &(uint64_t){ htole64(value) }, sizeof(value));
	return value ? at + 1 + sizeof(value) : at;
}

static inline uint8_t *put_double(uint8_t *at, int field, double value)
{
	uint64_t bits;

	memcpy(&bits, &value, sizeof(bits));
	return put_fixed(at, field, value == 0 ? 0 : bits);
}

static inline uint8_t *put_float(uint8_t *at, int field, float value)
{
	uint32_t bits;

	memcpy(&bits, &value, sizeof(bits));
	*at = TAG(field, FIXED32);
	memcpy(at + 1, &(uint32_t){ htole32(bits) }, sizeof(bits));
	return value == 0 ? at : at + 1 + sizeof(bits);
}

/* For a message that was written from `at + 2` to `end`. */
static inline uint8_t *wrap(uint8_t *at, int field, uint8_t *end)
{
	at[0] = TAG(field, NESTED);
	at[1] = (uint8_t)(end - at - 2);
	return end;
}

static inline uint8_t *put_three(uint8_t *at, double x, double y, double z)
{
	return put_double(put_double(put_double(at, 1, x), 2, y), 3, z);
}

static uint8_t *put_vector(uint8_t *at, int field, const Pb__Vector *vector)
{
	return vector ? wrap(at, field, put_three(at + 2, vector->x, vector->y, vector->z)) : at;
}

static uint8_t *put_quality(uint8_t *at, const Pb__Quality *quality)
{
	at = put_number(put_number(at, 1, quality->settling != 0), 2, quality->saturated != 0);
	at = put_number(put_number(at, 3, quality->gap != 0), 4, quality->simulated != 0);
	return put_number(at, 5, quality->too_fast != 0);
}

static uint8_t *put_orientation(uint8_t *at, const Pb__Orientation *q)
{
	at = put_double(put_three(at, q->w, q->x, q->y), 4, q->z);
	return put_float(put_float(put_float(at, 5, q->rotation_deg), 6, q->flexion_deg), 7,
	                 q->side_bend_deg);
}

static uint8_t *put_spot(uint8_t *at, const Pb__Spot *spot)
{
	const Pb__Target *target = spot->target;

	at = put_double(put_double(at, 1, spot->x_mm), 2, spot->y_mm);
	at = put_number(put_number(at, 3, spot->off_screen != 0), 4, spot->away != 0);
	at = put_number(put_number(at, 5, spot->measured != 0), 6, spot->outside != 0);
	return target ? wrap(at, 7,
	                     put_three(at + 2, target->x_mm, target->y_mm, target->radius_mm))
	              : at;
}

static uint8_t *put_trajectory(uint8_t *at, const Pb__Trajectory *point)
{
	at = put_double(put_three(at, point->x_mm, point->y_mm, point->z_mm), 4, point->rolled_mm);
	return put_number(put_number(put_number(at, 5, point->sweep), 6, point->sweeping != 0), 7,
	                  point->action);
}

static uint8_t *put_sample(uint8_t *at, const Pb__Sample *sample)
{
	at = put_vector(put_vector(put_vector(at, 1, sample->gyro_rads), 2, sample->accel_ms2), 3,
	                sample->mag_ut);
	at = put_number(put_double(put_double(at, 4, sample->temp_c), 5, sample->ticks), 6,
	                sample->buttons);
	return put_number(put_double(at, 7, sample->accel_age_s), 8, sample->gyro_clipped != 0);
}

size_t quick_pack(const Pb__Event *event, uint8_t out[QUICK_EVENT_MAX])
{
	uint8_t *at = put_number(put_number(out, 1, event->sequence), 2, (uint64_t)event->time_ns),
		*end;

	at = put_double(put_fixed(at, 3, (uint64_t)event->wall_time_ns), 4, event->device_time_s);
	at = put_number(at, 5, event->device);
	at = event->quality ? wrap(at, 6, put_quality(at + 2, event->quality)) : at;
	at = put_fixed(at, 7, event->instance_id);
	if (event->payload_case == PB__EVENT__PAYLOAD_SPOT)
		end = put_spot(at + 2, event->spot);
	else if (event->payload_case == PB__EVENT__PAYLOAD_ORIENTATION)
		end = put_orientation(at + 2, event->orientation);
	else if (event->payload_case == PB__EVENT__PAYLOAD_TRAJECTORY)
		end = put_trajectory(at + 2, event->trajectory);
	else if (event->payload_case == PB__EVENT__PAYLOAD_RAW_HEAD ||
	         event->payload_case == PB__EVENT__PAYLOAD_RAW_WHEEL)
		end = put_sample(at + 2, event->raw_head);
	else
		return 0;
	return (size_t)(put_number(wrap(at, (int)event->payload_case, end), 15, event->patient_id) -
	                out);
}
