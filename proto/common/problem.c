#include "proto/common/problem.h"

#include <stdarg.h>
#include <stdio.h>

bool problem_set(struct problem *problem, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(problem->text, sizeof(problem->text), format, arguments);
	va_end(arguments);

	/* Quoted input must not break the line or steer a terminal. */
	for (char *c = problem->text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	return false;
}

bool problem_within(struct problem *problem, const char *context)
{
	const struct problem cause = *problem;

	return problem_set(problem, "%s: %s", context, cause.text);
}
