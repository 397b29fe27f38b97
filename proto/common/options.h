/* Command lines, described once for both parsing and --help. */
#pragma once

#include <stdbool.h>

#include "proto/common/problem.h"

/* Beside EXIT_SUCCESS and EXIT_FAILURE. */
enum {
	EXIT_USAGE = 2
};

/* Set one of the four targets. A list ends with an empty entry. */
struct option_spec {
	const char *name;
	/* What --help calls the value. For a choice, the words allowed, as "this|that". */
	const char *value;
	const char *help;
	bool *flag;
	const char **text;
	/* Gets the word's place among those allowed. */
	int *choice;
	double *number;
	double low, high;
	bool whole;
};

struct usage {
	/* As "sensorctl fuse". */
	const char *program;
	/* As "FILE". */
	const char *operands;
	const char *summary;
	int operands_min, operands_max;
	/* Any of them may be NULL. */
	const struct option_spec *options[3];
};

/*
 * Returns the operands, ending in NULL. Exits by itself for --help, --version and wrong usage, so
 * call it before anything needs cleaning up.
 */
char **options_parse(const struct usage *usage, int argc, char **argv);

/* Prints one line and exits with EXIT_USAGE. */
__attribute__((format(printf, 2, 3))) _Noreturn void usage_error(const char *program,
                                                                 const char *format, ...);

/* Stores a value, given as text, in a spec's target. */
bool option_set(const struct option_spec *spec, const char *value, struct problem *problem);
