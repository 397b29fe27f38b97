#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "build.h"
#include "daemon/service/service.h"
#include "proto/common/log.h"
#include "proto/common/now.h"

#define WIND_DOWN_NS (2 * NS_PER_S)

struct arguments {
	const char *config_path, *runtime_dir, *state_dir;
	bool check;
	int method;
	double speed;
	struct service *service;
};

static void parse(int argc, char **argv, struct arguments *arguments, struct sources *sources)
{
	const struct option_spec options[] = {
		{ "simulate", NULL, "run simulated devices, and leave real ones alone",
		  .flag = &sources->simulate },
		{ "replay", "FILE", "play a sample table once, when someone subscribes",
		  .text = &sources->replay_path },
		{ "speed", "TIMES", "of a simulation or replay; 1 is real time",
		  .number = &arguments->speed, .low = 0.1, .high = 10000 },
		{ "method", METHOD_NAMES, "use the papers' own equations, for comparison",
		  .choice = &arguments->method },
		{ "runtime-dir", "DIR", "for the sockets; " RUNTIME_DIR_DEFAULT,
		  .text = &arguments->runtime_dir },
		{ "state-dir", "DIR", "for calibrations; /var/lib/sensord",
		  .text = &arguments->state_dir },
		{ "config", "FILE", "instead of " CONFIG_PATH_DEFAULT,
		  .text = &arguments->config_path },
		{ "check", NULL, "only check the configuration", .flag = &arguments->check },
		{ 0 },
	};
	const struct usage usage = {
		"sensord",
		"",
		"Owns the head sensor and the wheel, and publishes what they measure.",
		0,
		0,
		{ options }
	};

	options_parse(&usage, argc, argv);
}

static bool configure(struct config *config, const struct arguments *arguments,
                      struct problem *problem)
{
	const char *path = arguments->config_path ? arguments->config_path : CONFIG_PATH_DEFAULT;

	config_init(config);
	if ((arguments->config_path || access(path, F_OK) == 0) &&
	    !config_read(config, path, problem))
		return false;
	if (arguments->method >= 0)
		config->method = arguments->method;
	if (arguments->speed > 0)
		config->speed = arguments->speed;
	return remote_check(config, problem);
}

static int on_reload(sd_event_source *source, const struct signalfd_siginfo *signal, void *data)
{
	const struct arguments *arguments = data;
	struct problem problem;
	struct config config;

	(void)source;
	(void)signal;
	sd_notify(false, "RELOADING=1");
	if (configure(&config, arguments, &problem) &&
	    service_reload(arguments->service, &config, &problem))
		log_line(LOG_INFO, "service", "read the configuration again");
	else
		log_line(LOG_ERR, "service", "cannot reload: %s", problem.text);
	sd_notify(false, "READY=1");
	return 0;
}

static int on_stop(sd_event_source *source, const struct signalfd_siginfo *signal, void *stopping)
{
	(void)source;
	(void)signal;
	*(bool *)stopping = true;
	return 0;
}

static bool run(struct service *service, struct arguments *arguments, struct problem *problem)
{
	bool stopping = false;
	int error = sd_event_add_signal(service->loop, NULL, SIGTERM, on_stop, &stopping);

	if (error >= 0)
		error = sd_event_add_signal(service->loop, NULL, SIGINT, on_stop, &stopping);
	if (error >= 0)
		error = sd_event_add_signal(service->loop, NULL, SIGHUP, on_reload, arguments);
	log_line(LOG_INFO, "service", "version " SENSORD_VERSION " is ready on %s",
	         service->runtime.stream.url);
	sd_notify(false, "READY=1");
	sd_event_set_watchdog(service->loop, true);
	while (error >= 0 && !stopping)
		error = sd_event_run(service->loop, UINT64_MAX);
	sd_notify(false, "STOPPING=1");
	for (const int64_t end_ns = now_ns() + WIND_DOWN_NS;
	     error >= 0 && service_wind_down(service) && now_ns() < end_ns;)
		error = sd_event_run(service->loop, UINT64_MAX);
	return error >= 0 || problem_set(problem, "the event loop failed: %s", strerror(-error));
}

int main(int argc, char **argv)
{
	static struct service service;
	struct arguments arguments = { .method = -1, .service = &service };
	struct problem problem;
	sigset_t signals;

	parse(argc, argv, &arguments, &service.sources);
	umask(0007);
	/* Before any library starts a thread, which would otherwise take them. */
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	signal(SIGPIPE, SIG_IGN);

	bool ok = configure(&service.config, &arguments, &problem);

	if (ok && !arguments.check) {
		ok = service_open(&service,
		                  arguments.runtime_dir ? arguments.runtime_dir
		                                        : service.config.runtime_dir,
		                  arguments.state_dir ? arguments.state_dir
		                                      : service.config.state_dir,
		                  &problem) &&
		     run(&service, &arguments, &problem);
		service_close(&service);
	}
	if (!ok)
		fprintf(stderr, "sensord: %s\n", problem.text);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
