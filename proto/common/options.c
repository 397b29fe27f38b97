#include "proto/common/options.h"

#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "build.h"
#include "proto/common/array.h"

enum {
	OPTIONS_MAX = 40,
	HELP = 'h',
	VERSION = 256,
	FIRST_OWN
};

void usage_error(const char *program, const char *format, ...)
{
	struct problem problem;
	va_list arguments;

	va_start(arguments, format);
	problem_vset(&problem, format, arguments);
	va_end(arguments);
	fprintf(stderr, "%s: %s; see %s --help\n", program, problem.text, program);
	exit(EXIT_USAGE);
}

static int find_word(const char *words, const char *word)
{
	for (int place = 0; *words; place++) {
		const size_t length = strcspn(words, "|");

		if (length == strlen(word) && strncasecmp(words, word, length) == 0)
			return place;
		words += length + (words[length] == '|');
	}
	return -1;
}

static bool set_number(const struct option_spec *spec, const char *value, struct problem *problem)
{
	char plain[64], *end;

	snprintf(plain, sizeof(plain), "%s", value);

	/* A decimal comma, unless it might group thousands. */
	char *comma = strchr(plain, ',');

	if (comma && (strlen(comma + 1) != 3 || plain[0] == '0'))
		*comma = '.';

	const double number = strtod(plain, &end);

	if (end == plain || *end || !(number >= spec->low && number <= spec->high) ||
	    (spec->whole && number != floor(number)))
		return problem_set(problem, "\"%.40s\" is not a %snumber from %.15g to %.15g",
		                   value, spec->whole ? "whole " : "", spec->low, spec->high);
	*spec->number = number;
	return true;
}

bool option_set(const struct option_spec *spec, const char *value, struct problem *problem)
{
	if (spec->number)
		return set_number(spec, value, problem);
	if (spec->choice) {
		const int place = find_word(spec->value, value);

		if (place < 0)
			return problem_set(problem, "\"%.40s\" is not one of %s", value,
			                   spec->value);
		*spec->choice = place;
	} else if (spec->text) {
		*spec->text = value;
	} else {
		*spec->flag = true;
	}
	return true;
}

static void print_help(const struct usage *usage, const struct option_spec **specs, int count)
{
	printf("usage: %s [OPTION...]%s%s\n\n%s\n\n", usage->program, *usage->operands ? " " : "",
	       usage->operands, usage->summary);
	for (int i = 0; i < count; i++) {
		const int width =
			printf("  --%s %s", specs[i]->name, specs[i]->flag ? "" : specs[i]->value);

		printf("%s%*s%s\n", width < 28 ? "" : "\n", width < 28 ? 28 - width : 28, "",
		       specs[i]->help);
	}
}

char **options_parse(const struct usage *usage, int argc, char **argv)
{
	struct option known[OPTIONS_MAX + 3] = { { "help", 0, NULL, HELP },
		                                 { "version", 0, NULL, VERSION } };
	const struct option_spec *specs[OPTIONS_MAX];
	struct problem problem;
	int count = 0, found;

	for (size_t list = 0; list < ARRAY_SIZE(usage->options); list++)
		for (const struct option_spec *spec = usage->options[list];
		     spec && spec->name && count < OPTIONS_MAX; spec++) {
			known[count + 2] =
				(struct option){ spec->name, !spec->flag, NULL, FIRST_OWN + count };
			specs[count++] = spec;
		}

	while ((found = getopt_long(argc, argv, ":h", known, NULL)) != -1) {
		if (found == HELP)
			print_help(usage, specs, count);
		if (found == VERSION)
			puts("sensord " SENSORD_VERSION);
		if (found == HELP || found == VERSION)
			exit(EXIT_SUCCESS);
		if (found == ':')
			usage_error(usage->program, "%s needs a value", argv[optind - 1]);
		if (found < FIRST_OWN && optopt > 0 && optopt < VERSION)
			usage_error(usage->program, "unknown option -%c", optopt);
		if (found < FIRST_OWN || found >= FIRST_OWN + count)
			usage_error(usage->program, "unknown option %s", argv[optind - 1]);
		if (!option_set(specs[found - FIRST_OWN], optarg, &problem))
			usage_error(usage->program, "--%s: %s", specs[found - FIRST_OWN]->name,
			            problem.text);
	}
	if (argc - optind < usage->operands_min)
		usage_error(usage->program, "needs %s", usage->operands);
	if (argc - optind > usage->operands_max)
		usage_error(usage->program, "unexpected argument \"%s\"",
		            argv[optind + usage->operands_max]);
	return argv + optind;
}
