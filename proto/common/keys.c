#include "proto/common/keys.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/table/text.h"

enum {
	FILE_SIZE_MAX = 1 << 18
};

typedef bool line_taker(void *target, const char *word, const char *value, struct problem *problem);

struct key_text key_text(const struct key *key)
{
	struct key_text text;

	for (size_t i = 0; i < KEY_BYTES; i++)
		snprintf(text.text + 2 * i, 3, "%02x", key->bytes[i]);
	return text;
}

static bool key_parse(const char *text, struct key *key, struct problem *problem)
{
	if (strlen(text) != 2 * (size_t)KEY_BYTES ||
	    strspn(text, "0123456789abcdefABCDEF") != 2 * (size_t)KEY_BYTES)
		return problem_set(problem, "a key is %d hexadecimal digits", 2 * KEY_BYTES);
	for (size_t i = 0; i < KEY_BYTES; i++)
		key->bytes[i] =
			(uint8_t)strtoul((char[]){ text[2 * i], text[2 * i + 1], 0 }, NULL, 16);
	return true;
}

static bool read_lines(const char *path, line_taker *take, void *target, struct problem *problem)
{
	char *all = text_read_all(path, FILE_SIZE_MAX, problem), *rest = all, place[32];
	bool ok = all != NULL;

	for (int number = 1; ok && rest; number++) {
		char *line = strsep(&rest, "\n");
		const char *word = strtok_r(line, " \t\r", &line),
			   *value = word ? strtok_r(NULL, " \t\r", &line) : NULL;

		snprintf(place, sizeof(place), "line %d", number);
		ok = !word || *word == '#' || take(target, word, value ? value : "", problem) ||
		     problem_within(problem, place);
	}
	free(all);
	return ok || problem_within(problem, path);
}

static bool check_format(const char *value, struct problem *problem)
{
	return strcmp(value, "1") == 0 ||
	       problem_set(problem, "its format is from a newer sensord");
}

static bool take_part(void *target, const char *word, const char *value, struct problem *problem)
{
	struct key_file *file = target;

	if (strcasecmp(word, "format") == 0)
		return check_format(value, problem);
	if (strcasecmp(word, "host") == 0)
		return snprintf(file->host, sizeof(file->host), "%s", value) <
		               (int)sizeof(file->host) ||
		       problem_set(problem, "the host's name is too long");
	if (strcasecmp(word, "port") == 0) {
		const long port = strtol(value, NULL, 10);

		file->port = (int)port;
		return (port > 0 && port < UINT16_MAX) || problem_set(problem, "this is no port");
	}

	struct key *key = strcasecmp(word, "public") == 0   ? &file->public
	                  : strcasecmp(word, "secret") == 0 ? &file->secret
	                  : strcasecmp(word, "server") == 0 ? &file->server
	                                                    : NULL;

	return key ? key_parse(value, key, problem)
	           : problem_set(problem, "this is no key file; make one with sensorctl key");
}

static bool is_set(const struct key *key)
{
	return memcmp(key, &(struct key){ 0 }, sizeof(*key)) != 0;
}

bool key_file_read(const char *path, struct key_file *file, struct problem *problem)
{
	*file = (struct key_file){ .port = NETWORK_PORT_DEFAULT };
	return read_lines(path, take_part, file, problem) &&
	       ((is_set(&file->public) && is_set(&file->secret) &&
	         is_set(&file->server) == (file->host[0] != 0)) ||
	        problem_set(problem, "%s: a key is missing; make the file with sensorctl key",
	                    path));
}

static bool take_allowed(void *target, const char *word, const char *value, struct problem *problem)
{
	struct key_list *list = target;
	const bool may_control = strcasecmp(word, "control") == 0;

	if (strcasecmp(word, "format") == 0)
		return check_format(value, problem);
	if (!may_control && strcasecmp(word, "watch") != 0)
		return problem_set(problem, "it starts with neither watch nor control");
	if (list->count == KEYS_ALLOWED_MAX)
		return problem_set(problem, "there are more than %d keys", KEYS_ALLOWED_MAX);
	list->items[list->count].may_control = may_control;
	return key_parse(value, &list->items[list->count++].key, problem);
}

bool key_list_read(const char *path, struct key_list *list, struct problem *problem)
{
	list->count = 0;
	return (access(path, F_OK) < 0 && errno == ENOENT) ||
	       read_lines(path, take_allowed, list, problem);
}
