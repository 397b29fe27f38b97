#include "tests/support/rig.h"

#include <linux/capability.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>

int rig_setup(void **state)
{
	struct rig *rig = g_new0(struct rig, 1);
	struct problem problem;

	rig->testbed = umockdev_testbed_new();
	rig->dir = umockdev_testbed_get_root_dir(rig->testbed);
	rig->client = client_open(rig->dir, NULL, &problem);
	sensord_keep_backlog(rig->client, true);
	*state = rig;
	return 0;
}

int rig_teardown(void **state)
{
	struct rig *rig = *state;

	rig_stop(rig);
	sensord_free(&rig->client);
	g_object_unref(rig->testbed);
	g_free(rig->dir);
	g_free(rig);
	return 0;
}

static void prepare_child(void *unused)
{
	(void)unused;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
	prctl(PR_CAPBSET_DROP, CAP_DAC_READ_SEARCH);
}

void rig_start(struct rig *rig, const char *configuration)
{
	g_autofree char *path = g_build_filename(rig->dir, "sensord.conf", NULL);
	char *arguments[] = { SENSORD_PROGRAM, "--config",    path,     "--runtime-dir",
		              rig->dir,        "--state-dir", rig->dir, NULL };

	CHECK(g_file_set_contents(path, configuration, -1, NULL));
	CHECK(g_spawn_async(NULL, arguments, NULL, G_SPAWN_DO_NOT_REAP_CHILD, prepare_child, NULL,
	                    &rig->daemon, NULL));
	RIG_AWAIT(rig, rig->status);
}

void rig_stop(struct rig *rig)
{
	const GPid daemon = rig->daemon;
	int status;

	if (!daemon)
		return;
	rig->daemon = 0;
	kill(daemon, SIGTERM);
	CHECK(waitpid(daemon, &status, 0) == daemon);
	assert_int_equal(status, 0);
}

void rig_subscribe(struct rig *rig, const char *topic)
{
	const struct sensord_event *event;

	CHECK(sensord_subscribe(rig->client, topic) == 0);
	CHECK(sensord_next(rig->client, &event, RIG_PATIENCE_NS / NS_PER_MS) == 1);
	CHECK(event->link.state == SENSORD_LINK_UP);
}

const Pb__Event *rig_event(struct rig *rig, int timeout_ms)
{
	const struct sensord_event *event;

	while (sensord_next(rig->client, &event, timeout_ms) == 1) {
		assert_int_equal(event->missed, 0);
		if (event->type != SENSORD_EVENT_LINK)
			return client_message(rig->client);
	}
	return NULL;
}

bool rig_poll(struct rig *rig, int64_t deadline_ns, const char *waiting_for)
{
	struct problem problem;
	const Pb__Reply *reply = NULL;

	while (!reply && now_ns() < deadline_ns) {
		poll(NULL, 0, 2);
		reply = client_ask(rig->client, PB__REQUEST__COMMAND_GET_STATUS, &problem);
	}
	if (!reply)
		FAIL("never came true: %s", waiting_for);
	rig->status = reply->status;
	return true;
}

int rig_count_open(const struct rig *rig, const char *target)
{
	g_autofree char *path = g_strdup_printf("/proc/%d/fd", rig->daemon);
	g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
	const char *name;
	int count = 0;

	CHECK(dir);
	while ((name = g_dir_read_name(dir))) {
		g_autofree char *link = g_build_filename(path, name, NULL);
		g_autofree char *found = g_file_read_link(link, NULL);

		count += found && g_str_has_prefix(found, target);
	}
	return count;
}
