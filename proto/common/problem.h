/* Why something failed, as one line that a user can act on. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>

struct problem {
	char text[400];
};

__attribute__((format(printf, 2, 3))) void problem_format(struct problem *problem,
                                                          const char *format, ...);
__attribute__((format(printf, 2, 0))) void problem_vset(struct problem *problem, const char *format,
                                                        va_list arguments);

static inline bool problem_false(void)
{
	return false;
}

/* Is false, in a way that analysers can see, so a function can end with `return problem_set()`. */
#define problem_set(...) (problem_format(__VA_ARGS__), problem_false())

/* Puts `context: ` in front of what is there. */
static inline bool problem_within(struct problem *problem, const char *context)
{
	const struct problem cause = *problem;

	return problem_set(problem, "%s: %s", context, cause.text);
}
