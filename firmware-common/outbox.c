#include "firmware-common/outbox.h"

#include "build.h"
#include "firmware-common/clock.h"

enum {
	REPORT_MS = 1000,
	REPORT_BYTES = 2 * WIRE_FRAME_MAX
};

struct outbox outbox;

static struct wire_frame frame;
static uint32_t report_us;
static bool report_due = true;

static uint8_t room(void)
{
	return (uint8_t)(outbox.first - outbox.end - 1);
}

static void post(uint32_t time_us)
{
	uint8_t bytes[WIRE_FRAME_MAX];
	uint8_t end = outbox.end;

	frame.clock_us = time_us;

	const uint8_t size = wire_encode(&frame, bytes);

	frame.sequence++;
	if (size > room()) {
		frame.overflows++;
		return;
	}
	for (uint8_t i = 0; i < size; i++)
		outbox.bytes[end++] = bytes[i];
	/* The bytes must be there before an interrupt can see the new end. */
	__asm__ volatile("" ::: "memory");
	outbox.end = end;
}

void outbox_init(struct wire_hello *hello, enum wire_kind kind)
{
	hello->protocol_version = WIRE_PROTOCOL_VERSION;
	hello->kind = kind;
	hello->firmware_version[0] = SENSORD_VERSION_MAJOR;
	hello->firmware_version[1] = SENSORD_VERSION_MINOR;
	hello->firmware_version[2] = SENSORD_VERSION_PATCH;
}

void outbox_sample(enum wire_kind kind, const struct wire_sample *sample, uint32_t time_us)
{
	wire_pack_sample(&frame, kind, sample);
	post(time_us);
}

void outbox_announce(void)
{
	report_due = true;
}

void outbox_report(const struct wire_hello *hello, const struct wire_health *health)
{
	report_due |= clock_passed(report_us);
	/* A report waits for room, so a host that starts reading late gets one at once. */
	if (!report_due || room() < REPORT_BYTES)
		return;
	wire_pack_hello(&frame, hello);
	post(clock_us());
	wire_pack_health(&frame, health);
	post(clock_us());
	report_due = false;
	report_us = clock_after_ms(REPORT_MS);
}
