#include "proto/common/lifetime.h"

#include <signal.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "proto/common/now.h"

static volatile sig_atomic_t ending, reloading;

static void on_signal(int number)
{
	if (number == SIGHUP)
		reloading = true;
	else
		ending = true;
}

void lifetime_begin(void)
{
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	umask(0007);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	signal(SIGPIPE, SIG_IGN);
	/* A limit on file size is then an error like a full disk. */
	signal(SIGXFSZ, SIG_IGN);
}

void lifetime_ready(void)
{
	sd_notify(false, "READY=1");
}

bool lifetime_goes_on(void)
{
	static int64_t fed_ns;

	if (ending || reloading) {
		sd_notify(false, ending ? "STOPPING=1" : "RELOADING=1");
		return false;
	}
	if (now_ns() - fed_ns > NS_PER_S) {
		sd_notify(false, "WATCHDOG=1");
		fed_ns = now_ns();
	}
	return true;
}

void lifetime_end(char **argv)
{
	if (reloading && !ending)
		execvp(argv[0], argv);
}
