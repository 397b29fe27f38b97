/* INI files, checked against a table of keys. */
#pragma once

#include "proto/common/options.h"

struct ini_key {
	const char *section;
	/* A number or a choice; or only a name, and then `parse` takes the value. */
	struct option_spec spec;
	bool (*parse)(void *target, const char *value, struct problem *problem);
	void *target;
};

/* `keys` ends with an empty entry. A problem names the file, the line and the key. */
bool ini_file_read(const char *path, const struct ini_key *keys, struct problem *problem);

/* A `parse` for a target of INI_TEXT_SIZE chars. */
enum {
	INI_TEXT_SIZE = 128
};
bool ini_parse_text(void *target, const char *value, struct problem *problem);

/*
 * Parses a command line without operands, and a file in whose `section` each option of the first
 * list is a key, as max_days for --max-days. The command line wins, and --config names the file.
 */
bool options_configure(const struct usage *usage, const char *section, const char *usual_path,
                       int argc, char **argv, struct problem *problem);
