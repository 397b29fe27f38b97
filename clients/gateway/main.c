#include <stdlib.h>

#include "clients/gateway/server.h"
#include "clients/gateway/uploads.h"
#include "proto/common/ini_file.h"
#include "proto/common/lifetime.h"
#include "proto/common/log.h"
#include "proto/common/now.h"

struct settings {
	const char *inbox, *state_dir, *listen, *url, *chain, *key;
	double port, patience_s, push_quiet_s;
	bool plain;
};

static bool configure(struct settings *settings, int argc, char **argv, struct problem *problem)
{
	const struct option_spec options[] = {
		{ "url", "URL", "by which phones reach it, as https://walk.example.org/",
		  .text = &settings->url },
		{ "listen", "ADDRESS", "127.0.0.1", .text = &settings->listen },
		{ "port", "N", "8443", .number = &settings->port, .low = 0, .high = 65535,
		  .whole = true },
		{ "certificate", "FILE", "in PEM, with its chain; else one is generated",
		  .text = &settings->chain },
		{ "key", "FILE", "the certificate's", .text = &settings->key },
		{ "plain", NULL, "speak HTTP, behind a reverse proxy on this machine",
		  .flag = &settings->plain },
		{ "inbox", "DIR", INBOX_DEFAULT, .text = &settings->inbox },
		{ "state-dir", "DIR", "for a generated certificate; /var/lib/sensord-gateway",
		  .text = &settings->state_dir },
		{ "patience-s", "N", "for a request, beside a second for each 10 kB; 20",
		  .number = &settings->patience_s, .low = 1, .high = 600 },
		{ "push-quiet-s", "N", "after which a pushed recording has ended; 30",
		  .number = &settings->push_quiet_s, .low = 1, .high = 3600 },
		{ 0 },
	};
	const struct usage usage = {
		"sensord-gateway", "", "Takes walks from patients' phones, over HTTPS.", 0, 0,
		{ options }
	};

	*settings =
		(struct settings){ INBOX_DEFAULT, "/var/lib/sensord-gateway", "127.0.0.1",
		                   .port = 8443,  .patience_s = 20,           .push_quiet_s = 30 };
	return options_configure(&usage, "gateway", "/etc/sensord/gateway.conf", argc, argv,
	                         problem) &&
	       (!settings->chain == !settings->key ||
	        problem_set(problem, "a certificate and its key go together"));
}

static bool find_certificate(const struct settings *settings, struct certificate *certificate,
                             struct problem *problem)
{
	g_autoptr(GUri) uri = g_uri_parse(settings->url ? settings->url : "https://localhost/",
	                                  G_URI_FLAGS_NONE, NULL);

	if (!uri || strcmp(g_uri_get_scheme(uri), "https") != 0 || !g_uri_get_host(uri))
		return problem_set(problem, "the url must be like https://walk.example.org/, since "
		                            "browsers give motion only to HTTPS");
	if (settings->plain)
		return settings->url ||
		       problem_set(problem,
		                   "behind a proxy, give the url by which phones reach it");
	return settings->chain
	               ? certificate_read(certificate, settings->chain, settings->key, problem)
	               : certificate_own(certificate, settings->state_dir, g_uri_get_host(uri),
	                                 problem);
}

static bool serve(const struct settings *settings, struct MHD_Daemon *server, int port,
                  struct problem *problem)
{
	g_autofree char *url = settings->url ? g_strdup(settings->url)
	                                     : g_strdup_printf("https://localhost:%d/", port);

	if (!inbox_write(settings->inbox, INBOX_ADDRESS, url, strlen(url), problem))
		return false;
	log_line(LOG_INFO, "service", "listening on port %d for %s", port, url);
	lifetime_ready();
	for (int64_t tidied_ns = 0; lifetime_goes_on();) {
		server_turn(server);
		if (now_ns() - tidied_ns > NS_PER_S) {
			uploads_finish_pushes(settings->inbox, settings->push_quiet_s);
			tidied_ns = now_ns();
		}
	}
	return true;
}

int main(int argc, char **argv)
{
	struct certificate certificate = { 0 };
	struct settings settings;
	struct problem problem;

	lifetime_begin();

	bool ok = configure(&settings, argc, argv, &problem) &&
	          make_directories(settings.inbox, 0770, &problem) &&
	          find_certificate(&settings, &certificate, &problem);
	struct server_settings serving = { settings.listen, settings.inbox, (int)settings.port,
		                           settings.plain ? NULL : &certificate,
		                           settings.patience_s };
	struct MHD_Daemon *server = ok ? server_open(&serving, &problem) : NULL;

	ok = server && serve(&settings, server, serving.port, &problem);
	if (server)
		MHD_stop_daemon(server);
	certificate_release(&certificate);
	if (!ok)
		fprintf(stderr, "sensord-gateway: %s\n", problem.text);
	lifetime_end(argv);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
