/* Signals and systemd's protocol, for the services that run a plain loop. */
#pragma once

#include <stdbool.h>

void lifetime_begin(void);
void lifetime_ready(void);
/* Feeds the watchdog, so call it from the loop. False after SIGTERM, SIGINT or SIGHUP. */
bool lifetime_goes_on(void);
/* After SIGHUP, starts the program again in this process, to read its configuration anew. */
void lifetime_end(char **argv);
