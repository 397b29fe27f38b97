#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "clients/files/phone/inbox.h"
#include "clients/recorder/recorder.h"
#include "clients/store/walks.h"
#include "proto/common/files.h"
#include "proto/common/ini_file.h"
#include "proto/common/lifetime.h"
#include "proto/common/log.h"

#define CONFIG_DEFAULT "/etc/sensord/record.conf"

struct settings {
	const char *database, *runtime_dir, *inbox;
	bool all;
	double max_mb, max_days;
};

static bool configure(struct settings *settings, int argc, char **argv, struct problem *problem)
{
	const struct option_spec options[] = {
		{ "database", "FILE", DATABASE_DEFAULT, .text = &settings->database },
		{ "runtime-dir", "DIR", "the daemon's; " RUNTIME_DIR_DEFAULT,
		  .text = &settings->runtime_dir },
		{ "inbox", "DIR", "the gateway's; " INBOX_DEFAULT " for the usual database",
		  .text = &settings->inbox },
		{ "all", NULL, "also record every event of every topic", .flag = &settings->all },
		{ "max-mb", "N", "of those recordings, keep this much; 1000",
		  .number = &settings->max_mb, .low = 0.1, .high = 1e7 },
		{ "max-days", "N", "and for this long; 7", .number = &settings->max_days,
		  .low = 1e-5, .high = 36500 },
		{ 0 },
	};
	const struct usage usage = {
		"sensord-record",
		"",
		"Stores exams, with their raw samples, in the clinic's database.",
		0,
		0,
		{ options }
	};

	*settings = (struct settings){ DATABASE_DEFAULT, .max_mb = 1000, .max_days = 7 };
	return options_configure(&usage, "recorder", CONFIG_DEFAULT, argc, argv, problem);
}

/* It is held until the program ends. */
static bool claim(const char *database, struct problem *problem)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s-recorder", database);

	const int fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, PRIVATE_FILE_MODE);

	if (fd < 0)
		return problem_set(problem, "cannot create %s: %s", path, strerror(errno));
	return flock(fd, LOCK_EX | LOCK_NB) == 0 ||
	       problem_set(problem, "another sensord-record is already writing to %s", database);
}

/* A recorder that is tried on a copy must not take the clinic's walks. */
static bool set_inbox(struct store *store, const struct settings *settings, struct problem *problem)
{
	const bool is_usual = same_file(settings->database, DATABASE_DEFAULT);

	return store_set_inbox(store,
	                       settings->inbox ? settings->inbox
	                       : is_usual      ? INBOX_DEFAULT
	                                       : NULL,
	                       problem);
}

static bool run(struct recorder *recorder, struct problem *problem)
{
	if (!recorder_open(recorder, problem))
		return false;
	log_line(LOG_INFO, "service", "recording %s to %s", recorder->all ? "everything" : "exams",
	         store_path(recorder->store));
	lifetime_ready();
	while (lifetime_goes_on())
		recorder_turn(recorder);
	return recorder_close(recorder, problem);
}

int main(int argc, char **argv)
{
	static struct recorder recorder;
	struct settings settings;
	struct problem problem;
	bool ok = configure(&settings, argc, argv, &problem);

	lifetime_begin();
	recorder.all = settings.all;
	recorder.max_bytes = settings.max_mb * 1e6;
	recorder.max_age_s = settings.max_days * 86400;
	recorder.client = ok ? client_open(settings.runtime_dir, NULL, &problem) : NULL;
	recorder.store =
		recorder.client ? store_open(settings.database, STORE_CREATE, &problem) : NULL;
	ok = recorder.store && store_writable(recorder.store, &problem) &&
	     claim(settings.database, &problem) && set_inbox(recorder.store, &settings, &problem) &&
	     run(&recorder, &problem);
	store_close(&recorder.store);
	sensord_free(&recorder.client);
	if (!ok)
		fprintf(stderr, "sensord-record: %s\n", problem.text);
	lifetime_end(argv);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
