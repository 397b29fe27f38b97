#include "proto/common/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-journal.h>
#include <unistd.h>

#include "proto/common/problem.h"

static bool stderr_is_journal(void)
{
	const char *journal = getenv("JOURNAL_STREAM");
	struct stat status;
	char own[48];

	if (!journal || fstat(STDERR_FILENO, &status) < 0)
		return false;
	snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
	return strcmp(own, journal) == 0;
}

void log_line(int priority, const char *subject, const char *format, ...)
{
	struct problem line;
	va_list arguments;

	va_start(arguments, format);
	problem_vset(&line, format, arguments);
	va_end(arguments);
	if (stderr_is_journal())
		sd_journal_send("MESSAGE=%s: %s", subject, line.text, "PRIORITY=%d", priority,
		                "SENSORD_SUBJECT=%s", subject, NULL);
	else
		fprintf(stderr, "%s: %s: %s\n", program_invocation_short_name, subject, line.text);
}
