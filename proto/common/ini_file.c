#include "proto/common/ini_file.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "proto/table/text.h"

enum {
	FILE_SIZE_MAX = 1 << 20,
	KEYS_MAX = 64
};

struct reader {
	const struct ini_key *keys;
	const char *rest;
	int line, failed_line;
	int set_on_line[KEYS_MAX];
	struct problem problem;
};

/* Counts lines, which inih does not tell; drops indents, which it takes as continuation. */
static char *next_line(char *line, int size, void *data)
{
	struct reader *reader = data;
	const char *start = reader->rest + strspn(reader->rest, " \t");
	const size_t length = strcspn(start, "\r\n");

	if (!*start || reader->failed_line)
		return NULL;
	reader->line++;
	reader->rest =
		start + length + (strncmp(start + length, "\r\n", 2) == 0 ? 2 : start[length] != 0);
	if (length + 2 > (size_t)size && *start != '#' && *start != ';') {
		problem_set(&reader->problem, "the line is longer than %d bytes", size - 2);
		reader->failed_line = reader->line;
		return NULL;
	}
	snprintf(line, (size_t)size, "%.*s", (int)length, start);
	return line;
}

/* Without a comment after it, and without quotes around it. */
static void bare_value(char *bare, size_t size, const char *value)
{
	snprintf(bare, size, "%s", value);

	const char *comment = strstr(bare, " #");
	size_t length = comment ? (size_t)(comment - bare) : strlen(bare);

	while (length > 0 && (bare[length - 1] == ' ' || bare[length - 1] == '\t'))
		length--;
	if (length >= 2 && (bare[0] == '"' || bare[0] == '\'') && bare[length - 1] == bare[0]) {
		length -= 2;
		memmove(bare, bare + 1, length);
	}
	bare[length] = '\0';
}

static bool set_key(struct reader *reader, const char *section, const char *name, const char *value)
{
	struct problem *problem = &reader->problem;
	bool section_known = false;
	char bare[INI_MAX_LINE];

	bare_value(bare, sizeof(bare), value);
	for (int i = 0; i < KEYS_MAX && reader->keys[i].section; i++) {
		const struct ini_key *key = &reader->keys[i];

		if (strcasecmp(key->section, section) != 0)
			continue;
		section_known = true;
		if (strcasecmp(key->spec.name, name) != 0)
			continue;
		if (reader->set_on_line[i])
			return problem_set(problem, "was set on line %d already",
			                   reader->set_on_line[i]);
		reader->set_on_line[i] = reader->line;
		return key->parse ? key->parse(key->target, bare, problem)
		                  : option_set(&key->spec, bare, problem);
	}
	if (section_known)
		return problem_set(problem, "there is no such key in [%s]", section);
	return *section ? problem_set(problem, "there is no section [%s]", section)
	                : problem_set(problem, "stands before any [section]");
}

static int on_key(void *data, const char *section, const char *name, const char *value)
{
	struct reader *reader = data;

	if (set_key(reader, section, name, value))
		return true;
	reader->failed_line = reader->line;
	return problem_within(&reader->problem, name);
}

bool ini_file_read(const char *path, const struct ini_key *keys, struct problem *problem)
{
	char *text = text_read_all(path, FILE_SIZE_MAX, problem);
	struct reader reader = { .keys = keys, .rest = text };

	if (!text)
		return problem_within(problem, path);

	const int bad_line = ini_parse_stream(next_line, &reader, on_key, &reader);

	free(text);
	if (bad_line != 0 && bad_line != reader.failed_line)
		return problem_set(problem, "%s:%d: this is neither [section] nor key = value",
		                   path, bad_line);
	if (reader.failed_line)
		return problem_set(problem, "%s:%d: %s", path, reader.failed_line,
		                   reader.problem.text);
	return true;
}

bool ini_parse_text(void *target, const char *value, struct problem *problem)
{
	if (snprintf(target, INI_TEXT_SIZE, "%s", value) >= INI_TEXT_SIZE)
		return problem_set(problem, "is longer than %d bytes", INI_TEXT_SIZE - 1);
	return true;
}

struct setting {
	const struct option_spec *spec;
	char key[32], text[INI_TEXT_SIZE];
};

static bool parse_setting(void *target, const char *value, struct problem *problem)
{
	struct setting *setting = target;
	int yes = 0;

	if (!setting->spec->flag)
		return ini_parse_text(setting->text, value, problem) &&
		       option_set(setting->spec, setting->text, problem);
	if (!option_set(&(struct option_spec){ .value = "no|yes", .choice = &yes }, value, problem))
		return false;
	*setting->spec->flag = yes;
	return true;
}

bool options_configure(const struct usage *usage, const char *section, const char *usual_path,
                       int argc, char **argv, struct problem *problem)
{
	static struct setting settings[KEYS_MAX];
	struct ini_key keys[KEYS_MAX + 1] = { 0 };
	const char *path = NULL;
	const struct option_spec more[] = { { "config", "FILE", usual_path, .text = &path },
		                            { 0 } };
	struct usage whole = *usage;

	for (int i = 0; i < KEYS_MAX && usage->options[0][i].name; i++) {
		settings[i].spec = &usage->options[0][i];
		snprintf(settings[i].key, sizeof(settings[i].key), "%s", settings[i].spec->name);
		for (char *dash; (dash = strchr(settings[i].key, '-'));)
			*dash = '_';
		keys[i] = (struct ini_key){
			section, { settings[i].key }, parse_setting, &settings[i]
		};
	}
	whole.options[1] = more;
	options_parse(&whole, argc, argv);
	if ((path || access(usual_path, F_OK) == 0) &&
	    !ini_file_read(path ? path : usual_path, keys, problem))
		return false;
	optind = 0;
	options_parse(&whole, argc, argv);
	return true;
}
