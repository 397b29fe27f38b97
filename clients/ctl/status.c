#include <inttypes.h>
#include <stdio.h>

#include "clients/ctl/live.h"

#define INDENT "          "

static void print_details(const Pb__DeviceStatus *device)
{
	printf(INDENT "%s, %u Hz", device->location, device->rate_hz);
	if (*device->serial)
		printf(", up to %u deg/s, serial %s, firmware %s", device->gyro_range_dps,
		       device->serial, device->firmware);
	printf("\n" INDENT "calibrated:%s", device->n_calibrated ? "" : " nothing yet");
	for (size_t i = 0; i < device->n_calibrated; i++)
		printf("%s %s", i ? "," : "", device->calibrated[i]);
	putchar('\n');
}

static void print_device(const char *name, const Pb__DeviceStatus *device)
{
	const bool streaming = device->state == DEVICE_STATE_STREAMING && device->quality;

	printf("%-10s%s%s%s%s\n", name, device->message, device->simulated ? " (simulated)" : "",
	       streaming && device->quality->settling ? "; settling, so keep it still for a moment"
	                                              : "",
	       streaming && device->quality->saturated ? "; saturated" : "");
	if (device->rate_hz)
		print_details(device);
	if (device->samples || device->skipped_bytes)
		printf(INDENT "%" PRIu64 " samples; lost: %" PRIu64 " in the device, %" PRIu64
		              " on the way; %" PRIu64 " bytes skipped\n",
		       device->samples, device->lost_in_device, device->lost_in_transit,
		       device->skipped_bytes);
	if (device->restarts || device->bus_recoveries || device->illegal_steps)
		printf(INDENT "%u restarts, %u bus recoveries, %u illegal encoder steps\n",
		       device->restarts, device->bus_recoveries, device->illegal_steps);
	for (size_t i = 0; i < device->n_faults; i++)
		printf(INDENT "fault: %s\n", device->faults[i]);
}

static void print_screen(const Pb__Screen *screen)
{
	if (screen->model == SCREEN_MODEL_ASSUMED)
		printf("screen    not calibrated; taken to be %.0f mm away\n", screen->distance_mm);
	else
		printf("screen    %s%s%.0f by %.0f mm, %.0f mm away, residual %.1f mm\n",
		       screen->name, *screen->name ? ", " : "", screen->width_mm, screen->height_mm,
		       screen->distance_mm, screen->residual_mm);
	if (*screen->stale)
		printf(INDENT "stale, because %s; run sensorctl calibrate screen-check\n",
		       screen->stale);
}

void print_status(const Pb__Status *status)
{
	const Pb__CalibrationProgress *calibration = status->calibration;

	printf("sensord   %s, running for %.0f s\n", status->version, status->uptime_s);
	print_device("head", status->head);
	print_device("wheel", status->wheel);
	print_screen(status->screen);
	printf("laser     %s\n", status->laser_on ? "on" : "off");
	printf("recorder  %s\n", status->recorder->message);
	if (status->examining)
		puts("busy      an exam is under way");
	if (calibration->state == CALIBRATION_STATE_WAITING ||
	    calibration->state == CALIBRATION_STATE_MEASURING)
		printf("busy      calibrating %s: %s\n", calibration->kind, calibration->message);
}

bool run_status(struct ctl *ctl)
{
	ctl_parse(ctl, NULL, NULL);

	const Pb__Reply *reply = ctl_ask(ctl, PB__REQUEST__COMMAND_GET_STATUS);

	if (reply && ctl->json)
		ctl_print_json(message_to_json(&reply->status->base));
	else if (reply)
		print_status(reply->status);
	return reply != NULL;
}
