#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "clients/ctl/ctl.h"
#include "daemon/core/messages/values.h"

#define DISK_LOW_MB 1000.0
#define DISK_FULL_MB 50.0

enum level {
	FINE,
	NOTE,
	FAULT
};

struct doctor {
	struct ctl *ctl;
	json_t *checks;
	int faults;
};

static void say(struct doctor *doctor, const char *check, enum level level, const char *finding,
                const char *advice)
{
	static const char *const levels[] = { "ok", "note", "fault" };

	doctor->faults += level == FAULT;
	json_array_append_new(doctor->checks,
	                      json_pack("{ssssssss}", "check", check, "level", levels[level],
	                                "finding", arena_text(&doctor->ctl->arena, finding),
	                                "advice", advice));
	if (!doctor->ctl->json)
		printf("%-6s %-12s %s%s%s\n", levels[level], check, finding,
		       *advice ? "\n                    " : "", advice);
}

static void check_device(struct doctor *doctor, const char *name, const Pb__DeviceStatus *device)
{
	struct arena *arena = &doctor->ctl->arena;
	const uint64_t lost = device->lost_in_device + device->lost_in_transit;
	const bool has_gyro = device_is_calibrated(device, "gyro");

	if (device->state == DEVICE_STATE_FORBIDDEN)
		say(doctor, name, FAULT, device->message,
		    "Run udevadm control --reload as root, and plug it in again.");
	else if (device->state == DEVICE_STATE_SILENT)
		say(doctor, name, FAULT, device->message,
		    "Plug it in again, or try another cable.");
	else if (device->state != DEVICE_STATE_STREAMING)
		say(doctor, name, NOTE, device->message, "Plug it in when you need it.");
	else if (lost > device->samples / 100)
		say(doctor, name, FAULT, "more than one sample in a hundred is lost",
		    "Try another cable, and a port without a hub.");
	else
		say(doctor, name, device->simulated ? NOTE : FINE,
		    device->simulated ? "streaming, but simulated" : "streaming",
		    device->simulated ? "Start sensord without --simulate to measure people." : "");
	for (size_t i = 0; i < device->n_faults; i++)
		say(doctor, name, FAULT, device->faults[i],
		    "For a chip, check the wiring; for a calibration, make it again.");
	if (device->state == DEVICE_STATE_STREAMING)
		say(doctor, "calibration", has_gyro ? FINE : NOTE,
		    arena_printf(arena, "the %s's gyro is %scalibrated", name,
		                 has_gyro ? "" : "not "),
		    has_gyro ? ""
		             : arena_printf(arena, "Run sensorctl calibrate gyro --device %s.",
		                            name));
}

static void check_screen(struct doctor *doctor, const Pb__Screen *screen)
{
	if (*screen->stale)
		say(doctor, "screen", NOTE,
		    arena_printf(&doctor->ctl->arena, "stale, because %s", screen->stale),
		    "Check it in the viewer, or run sensorctl calibrate screen-check.");
	else if (screen->model == SCREEN_MODEL_ASSUMED)
		say(doctor, "screen", NOTE, "not calibrated",
		    "Calibrate it in the viewer, or run sensorctl calibrate screen.");
	else
		say(doctor, "screen", FINE, "calibrated", "");
}

static void check_daemon(struct doctor *doctor)
{
	struct ctl *ctl = doctor->ctl;
	const Pb__Reply *reply = ctl_ask(ctl, PB__REQUEST__COMMAND_GET_STATUS);

	if (!reply && ctl->client && client_forbidden(ctl->client)) {
		say(doctor, "permissions", FAULT, ctl->problem.text,
		    "As root: adduser USER sensord");
		return;
	}
	if (!reply) {
		say(doctor, "service", FAULT, ctl->problem.text,
		    "As root: systemctl restart sensord; journalctl -u sensord says why it "
		    "failed.");
		return;
	}

	const Pb__Status *status = reply->status;
	const Pb__RecorderState recorder = status->recorder->state;

	say(doctor, "service", FINE,
	    arena_printf(&ctl->arena, "sensord %s is running", status->version), "");
	check_device(doctor, "head", status->head);
	check_device(doctor, "wheel", status->wheel);
	check_screen(doctor, status->screen);
	say(doctor, "recorder",
	    recorder == RECORDER_STATE_KEEPING_UP ? FINE
	    : recorder == RECORDER_STATE_BEHIND   ? NOTE
	                                          : FAULT,
	    status->recorder->message,
	    recorder == RECORDER_STATE_KEEPING_UP ? ""
	    : recorder == RECORDER_STATE_ABSENT
	            ? "As root: systemctl restart sensord-record"
	            : "See to the disk; journalctl -u sensord-record says more.");
}

static bool is_open_to_all(const char *path, const char *folder)
{
	struct stat file, around;

	return stat(path, &file) == 0 && stat(folder, &around) == 0 && file.st_mode & S_IROTH &&
	       around.st_mode & S_IXOTH;
}

static void check_records(struct doctor *doctor)
{
	struct ctl *ctl = doctor->ctl;
	const char *path = ctl->database ? ctl->database : DATABASE_DEFAULT;
	g_autofree char *folder = g_path_get_dirname(path);
	struct statvfs disk;

	if (!ctl_store(ctl) || !store_writable(ctl->store, &ctl->problem))
		say(doctor, "database", FAULT, ctl->problem.text,
		    "Be in the group sensord, and have sensord-record running; or restore a "
		    "backup.");
	else
		say(doctor, "database", FINE, path, "");
	if (is_open_to_all(path, folder))
		say(doctor, "permissions", FAULT,
		    "every user of this machine can read the database",
		    arena_printf(&ctl->arena, "Run chmod o-rwx %s", folder));
	else if (ctl->store)
		say(doctor, "permissions", FINE,
		    "only the owner and the group can read the database", "");
	if (statvfs(folder, &disk) < 0)
		return;

	const double free_mb = (double)disk.f_bavail * (double)disk.f_frsize / 1e6;

	say(doctor, "disk",
	    free_mb < DISK_FULL_MB  ? FAULT
	    : free_mb < DISK_LOW_MB ? NOTE
	                            : FINE,
	    arena_printf(&ctl->arena, "%.0f MB free", free_mb),
	    free_mb < DISK_LOW_MB ? "Make room on the database's disk." : "");
}

bool run_doctor(struct ctl *ctl)
{
	ctl_parse(ctl, NULL, NULL);

	struct doctor doctor = { ctl, json_array() };

	check_daemon(&doctor);
	if (!ctl->remote)
		check_records(&doctor);
	if (ctl->json)
		ctl_print_json(
			json_pack("{sbsO}", "ok", doctor.faults == 0, "checks", doctor.checks));
	json_decref(doctor.checks);
	return doctor.faults == 0 || problem_set(&ctl->problem, "faults found: %d", doctor.faults);
}
