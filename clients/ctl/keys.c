#include "proto/common/keys.h"

#include <errno.h>
#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "clients/ctl/ctl.h"
#include "proto/common/files.h"

static bool make_pair(struct key_file *file, struct problem *problem)
{
	char public[41], secret[41];

	return (zmq_curve_keypair(public, secret) == 0 &&
	        zmq_z85_decode(file->public.bytes, public) &&
	        zmq_z85_decode(file->secret.bytes, secret)) ||
	       problem_set(problem, "cannot make a key: %s", zmq_strerror(errno));
}

static bool write_key(struct ctl *ctl, const char *path, const struct key_file *file)
{
	const char *text = arena_printf(&ctl->arena, "format 1\npublic %s\nsecret %s\n",
	                                key_text(&file->public).text, key_text(&file->secret).text);

	if (file->host[0])
		text = arena_printf(&ctl->arena, "%sserver %s\nhost %s\nport %d\n", text,
		                    key_text(&file->server).text, file->host, file->port);
	if (access(path, F_OK) == 0)
		return problem_set(&ctl->problem,
		                   "%s is there already; remove it first if you mean to replace it",
		                   path);

	const mode_t mask = umask(0077);
	const bool ok = write_file(path, text, strlen(text), &ctl->problem);

	umask(mask);
	return ok;
}

static bool print_key(const struct ctl *ctl, const struct key_file *file, const char *advice)
{
	if (ctl->json)
		return ctl_print_json(json_pack("{ss}", "public", key_text(&file->public).text));
	puts(advice);
	return true;
}

static bool run_server(struct ctl *ctl)
{
	const char *given = ctl_parse(ctl, NULL, NULL)[0],
		   *path = given ? given : SERVER_KEY_DEFAULT;
	const struct passwd *daemon = geteuid() == 0 ? getpwnam("sensord") : NULL;
	struct key_file file = { 0 };

	if (!make_pair(&file, &ctl->problem) || !write_key(ctl, path, &file))
		return false;
	if (daemon && chown(path, daemon->pw_uid, (gid_t)-1) < 0)
		return problem_set(&ctl->problem, "cannot give %s to the user sensord: %s", path,
		                   strerror(errno));
	return print_key(ctl, &file,
	                 "The daemon has its key. Set listen under [network] in sensord.conf, and "
	                 "reload sensord.");
}

/* Public keys only, so the list is no secret. */
static bool allow(struct ctl *ctl, const char *list_path, const struct key *key, bool may_control,
                  const char *name)
{
	g_autofree char *before = NULL,
			*label = g_strcanon(g_path_get_basename(name),
	                                    G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-.", '_');

	g_file_get_contents(list_path, &before, NULL, NULL);

	const char *text = arena_printf(
		&ctl->arena, "%s\n%s %s %s\n", before ? g_strchomp(before) : "format 1",
		may_control ? "control" : "watch", key_text(key).text, label);

	return write_file(list_path, text, strlen(text), &ctl->problem) &&
	       (chmod(list_path, 0644) == 0 ||
	        problem_set(&ctl->problem, "%s: %s", list_path, strerror(errno)));
}

static bool run_viewer(struct ctl *ctl)
{
	static struct key_list list;
	const char *host = g_get_host_name(), *server_path = SERVER_KEY_DEFAULT,
		   *list_path = KEY_LIST_DEFAULT;
	double port = NETWORK_PORT_DEFAULT;
	bool may_control = false;
	const struct option_spec options[] = {
		{ "control", NULL, "it may also steer exams; else it only watches",
		  .flag = &may_control },
		{ "host", "NAME", "by which the other room reaches this machine", .text = &host },
		{ "port", "N", "as in sensord.conf; 5590", .number = &port, .low = 1, .high = 65534,
		  .whole = true },
		{ "server", "FILE", SERVER_KEY_DEFAULT, .text = &server_path },
		{ "viewers", "FILE", KEY_LIST_DEFAULT, .text = &list_path },
		{ 0 },
	};
	const char *path = ctl_parse(ctl, options, NULL)[0];
	struct key_file server, file = { .port = (int)port };

	if (!*host || strlen(host) >= sizeof(file.host) || strpbrk(host, " \t\r\n"))
		ctl_usage_error(ctl, "--host is no name or address");
	if (!key_file_read(server_path, &server, &ctl->problem) ||
	    !key_list_read(list_path, &list, &ctl->problem))
		return false;
	file.server = server.public;
	g_strlcpy(file.host, host, sizeof(file.host));
	return make_pair(&file, &ctl->problem) && write_key(ctl, path, &file) &&
	       allow(ctl, list_path, &file.public, may_control, path) &&
	       print_key(ctl, &file,
	                 "The key is on the list. Reload sensord, move the file to the other room, "
	                 "and give it there as --remote.");
}

const struct command admin_commands[] = {
	{ "doctor", "", "Check the installation, and say what to do about each fault.",
	  run_doctor },
	{ "key server", "[FILE]", "Make the daemon's key, for viewers in other rooms.",
	  run_server },
	{ "key viewer", "FILE", "Make a key for a viewer in another room, and allow it.",
	  run_viewer },
	{ 0 },
};
