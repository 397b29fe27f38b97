/* For services: to the journal when systemd has connected it, and else to standard error. */
#pragma once

#include <syslog.h>

/* `subject` says whose matter it is, as "head" or "client". Never log a patient's name. */
__attribute__((format(printf, 3, 4))) void log_line(int priority, const char *subject,
                                                    const char *format, ...);
