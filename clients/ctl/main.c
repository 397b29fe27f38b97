#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "build.h"
#include "clients/ctl/ctl.h"
#include "proto/common/array.h"

static const struct {
	const char *title;
	const struct command *commands;
} groups[] = {
	{ "With the daemon", live_commands },
	{ "Calibration", calibrate_commands },
	{ "Examinations", exam_commands },
	{ "Patients", patient_commands },
	{ "Walks from phones", link_commands },
	{ "Records", record_commands },
	{ "Shapes and protocols", document_commands },
	{ "Reports and exports", export_commands },
	{ "Administration", admin_commands },
	{ "On files, without the daemon", motion_commands },
};

/* Those that start with this word, or all. */
static void list_commands(const char *word)
{
	const size_t length = strlen(word);

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		if (length == 0)
			printf("\n%s:\n", groups[i].title);
		for (const struct command *command = groups[i].commands; command->name; command++) {
			if (length > 0 && (strncmp(command->name, word, length) != 0 ||
			                   command->name[length] != ' '))
				continue;

			const int width = printf("  %s %s", command->name, command->operands);

			printf("%*s%.*s\n", width < 30 ? 30 - width : 1, "",
			       (int)strcspn(command->summary, "\n"), command->summary);
		}
	}
}

/* Takes the first word that is no option out of the arguments. */
static const char *take_word(struct ctl *ctl)
{
	for (int i = 1; i < ctl->argc; i++) {
		const char *word = ctl->argv[i];

		if (strcmp(word, "--runtime-dir") == 0 || strcmp(word, "--database") == 0 ||
		    strcmp(word, "--remote") == 0) {
			i++;
		} else if (word[0] != '-') {
			memmove(ctl->argv + i, ctl->argv + i + 1,
			        (size_t)(ctl->argc-- - i) * sizeof(char *));
			return word;
		}
	}
	return "";
}

static const struct command *find_command(const char *name, bool *is_family)
{
	const size_t length = strlen(name);

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		for (const struct command *command = groups[i].commands; command->name; command++) {
			if (strcmp(command->name, name) == 0)
				return command;
			*is_family |= strncmp(command->name, name, length) == 0 &&
			              command->name[length] == ' ';
		}
	return NULL;
}

static bool has_argument(const struct ctl *ctl, const char *argument)
{
	for (int i = 1; i < ctl->argc; i++)
		if (strcmp(ctl->argv[i], argument) == 0)
			return true;
	return false;
}

/* Exits if there is none to run. */
static const struct command *choose_command(struct ctl *ctl)
{
	const char *word = take_word(ctl), *name = word;
	bool is_family = false;
	const struct command *command = find_command(word, &is_family);

	if (!command && is_family) {
		name = arena_printf(&ctl->arena, "%s %s", word, take_word(ctl));
		command = find_command(name, &is_family);
	}
	if (command)
		return command;
	if (has_argument(ctl, "--version")) {
		puts("sensord " SENSORD_VERSION);
	} else if (has_argument(ctl, "--help") || has_argument(ctl, "-h") ||
	           strcmp(word, "help") == 0) {
		puts("usage: sensorctl COMMAND [OPTION...]; every command has a --help of its own");
		list_commands(is_family ? word : "");
	} else if (*word) {
		usage_error(is_family ? arena_printf(&ctl->arena, "sensorctl %s", word)
		                      : "sensorctl",
		            "there is no command \"%s\"", name);
	} else {
		usage_error("sensorctl", "needs a command");
	}
	exit(EXIT_SUCCESS);
}

int main(int argc, char **argv)
{
	static struct ctl ctl;

	ctl.argc = argc;
	ctl.argv = argv;
	ctl.command = choose_command(&ctl);

	bool ok = ctl.command->run(&ctl);

	if ((fflush(stdout) != 0 || ferror(stdout)) && ok)
		ok = problem_set(&ctl.problem, "cannot write the output: %s", strerror(errno));
	if (!ok)
		fprintf(stderr, "sensorctl: %s\n", ctl.problem.text);
	store_close(&ctl.store);
	sensord_free(&ctl.client);
	arena_clear(&ctl.arena);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
