#include "clients/ctl/ctl.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "proto/common/endpoints.h"

static volatile sig_atomic_t interrupted;

char **ctl_parse(struct ctl *ctl, const struct option_spec *options, const struct option_spec *more)
{
	const struct option_spec common[] = {
		{ "json", NULL, "print JSON", .flag = &ctl->json },
		{ "runtime-dir", "DIR", "the daemon's; " RUNTIME_DIR_DEFAULT,
		  .text = &ctl->runtime_dir },
		{ "remote", "FILE", "a key for a daemon in another room", .text = &ctl->remote },
		{ "database", "FILE", DATABASE_DEFAULT, .text = &ctl->database },
		{ 0 },
	};
	const struct command *command = ctl->command;
	struct usage usage = { arena_printf(&ctl->arena, "sensorctl %s", command->name),
		               command->operands,
		               command->summary,
		               0,
		               0,
		               { options, more, common } };

	for (const char *word = command->operands; *word; word += strspn(word, " ")) {
		usage.operands_min += *word != '[';
		usage.operands_max++;
		word += strcspn(word, " ");
	}
	if (strstr(command->operands, "..."))
		usage.operands_max = ctl->argc;
	return options_parse(&usage, ctl->argc, ctl->argv);
}

void ctl_usage_error(const struct ctl *ctl, const char *format, ...)
{
	struct problem problem;
	char program[64];
	va_list arguments;

	va_start(arguments, format);
	problem_vset(&problem, format, arguments);
	va_end(arguments);
	snprintf(program, sizeof(program), "sensorctl %s", ctl->command->name);
	usage_error(program, "%s", problem.text);
}

struct sensord *ctl_client(struct ctl *ctl)
{
	if (!ctl->client)
		ctl->client = client_open(ctl->runtime_dir, ctl->remote, &ctl->problem);
	return ctl->client;
}

struct store *ctl_store(struct ctl *ctl)
{
	if (!ctl->store)
		ctl->store = store_open(ctl->database ? ctl->database : DATABASE_DEFAULT,
		                        STORE_EXISTING, &ctl->problem);
	return ctl->store;
}

struct store *ctl_store_if_any(struct ctl *ctl)
{
	/* The clinic's database says nothing about some other daemon's patients. */
	return ctl->database || (!ctl->runtime_dir && !ctl->remote) ? ctl_store(ctl) : NULL;
}

int64_t ctl_id(const struct ctl *ctl, const char *text)
{
	double id = 0;
	const struct option_spec spec = PATIENT_OPTION(&id, "");
	struct problem problem;

	if (!option_set(&spec, text, &problem))
		ctl_usage_error(ctl, "\"%.40s\" is no id; ids are numbers from 1", text);
	return (int64_t)id;
}

const Pb__Reply *ctl_call(struct ctl *ctl, const Pb__Request *request)
{
	return ctl_client(ctl) ? client_call(ctl->client, request, &ctl->problem) : NULL;
}

const Pb__Reply *ctl_ask(struct ctl *ctl, Pb__Request__CommandCase command)
{
	return ctl_client(ctl) ? client_ask(ctl->client, command, &ctl->problem) : NULL;
}

bool ctl_print_json(json_t *json)
{
	json_dumpf(json, stdout, JSON_COMPACT | JSON_REAL_PRECISION(15));
	putchar('\n');
	json_decref(json);
	return true;
}

bool ctl_done(const struct ctl *ctl, bool ok)
{
	return ok && (!ctl->json || ctl_print_json(json_pack("{sb}", "ok", true)));
}

static void on_signal(int number)
{
	(void)number;
	interrupted = true;
}

void ctl_catch_signals(void)
{
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
}

bool ctl_interrupted(void)
{
	return interrupted;
}
