/* Why something failed, as one line that a user can act on. */
#pragma once

#include <stdbool.h>

struct problem {
	char text[400];
};

/* Always returns false, so that a function can end with `return problem_set(...)`. */
__attribute__((format(printf, 2, 3))) bool problem_set(struct problem *problem, const char *format,
						       ...);

/* Puts `context: ` in front of what is there. Returns false too. */
bool problem_within(struct problem *problem, const char *context);
