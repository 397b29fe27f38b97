#include "proto/common/problem.h"

#include <stdio.h>

#include "proto/common/utf8.h"

void problem_vset(struct problem *problem, const char *format, va_list arguments)
{
	vsnprintf(problem->text, sizeof(problem->text), format, arguments);

	/* Quoted input must not break the line or steer a terminal. */
	for (char *c = problem->text; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	utf8_mend(problem->text);
}

void problem_format(struct problem *problem, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	problem_vset(problem, format, arguments);
	va_end(arguments);
}
