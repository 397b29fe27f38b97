#include "tests/firmware/models/host.h"

#include <stdio.h>

#include "daemon/devices/faults.h"
#include "proto/common/now.h"
#include "tests/firmware/models/mcu.h"

struct host host;

static void ignore(void *unused)
{
	(void)unused;
}

static void count(void *unused, const struct sample *sample, int64_t time_ns)
{
	(void)unused;
	(void)time_ns;
	if (host.samples++ > 0)
		host.longest_step_s = fmax(host.longest_step_s, fabs(sample->t_s - host.last.t_s));
	host.with_accel += !isnan(sample->accel_ms2.x);
	host.with_mag += !isnan(sample->mag_ut.x);
	host.mag_ut = isnan(sample->mag_ut.x) ? host.mag_ut : sample->mag_ut;
	host.button_changes += sample->buttons != host.last.buttons;
	host.quality |= sample->quality;
	host.last = *sample;
}

void host_init(enum wire_kind kind)
{
	static const struct device_listener listener = { ignore, count, ignore };

	host = (struct host){ 0 };
	device_init(&host.device, kind, &listener, NULL);
	device_attach(&host.device, "simavr", (int64_t)(mcu_time_s() * NS_PER_S));
}

void host_receive(const uint8_t *bytes, size_t size)
{
	device_feed(&host.device, bytes, size, (int64_t)(mcu_time_s() * NS_PER_S));
}

void host_run(double seconds)
{
	host = (struct host){ host.device, host.last };
	mcu_run(seconds);
}

const char *host_faults(void)
{
	static char text[1000];
	char *faults[DEVICE_FAULTS_MAX];
	struct arena arena = { 0 };
	const size_t found = device_faults(&host.device, &arena, faults);
	int length = 0;

	text[0] = '\0';
	for (size_t i = 0; i < found; i++)
		length += snprintf(text + length, sizeof(text) - (size_t)length, "%s. ", faults[i]);
	arena_clear(&arena);
	return text;
}
