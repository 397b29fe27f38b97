/* A request to a daemon with simulated devices, which goes on from one input to the next. */
#include "daemon/service/requests.h"

#include <glib.h>

#include "tests/fuzz/fuzz.h"

static struct service service;
static char *folder;

static void stop(void)
{
	service_close(&service);

	g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);

	for (const char *name; (name = g_dir_read_name(files));) {
		g_autofree char *path = g_build_filename(folder, name, NULL);

		remove(path);
	}
	remove(folder);
}

static void start(void)
{
	struct problem problem;

	folder = g_dir_make_tmp("sensord-XXXXXX", NULL);
	config_init(&service.config);
	service.config.speed = 10000;
	service.sources.simulate = true;
	require(service_open(&service, folder, folder, &problem));
	atexit(stop);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct call call = { .reply = PB__REPLY__INIT };

	if (!folder)
		start();
	for (int turn = 0; turn < 2; turn++)
		sd_event_run(service.loop, 0);
	call.request = arena_unpack(&call.arena, &pb__request__descriptor, data, size);
	if (call.request)
		service_answer(&service, &call);

	const ProtobufCBinaryData reply = arena_pack(&call.arena, &call.reply.base);

	require(arena_unpack(&call.arena, &pb__reply__descriptor, reply.data, reply.len));
	arena_clear(&call.arena);
	return 0;
}
