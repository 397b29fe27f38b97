/* cmocka, and comparisons that print their numbers. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* cmocka jumps out of a failed test; the abort tells analysers so. */
#define FAIL(...) (fail_msg_at(__FILE__, __LINE__, __VA_ARGS__), abort())
#define fail_msg_at(file, line, ...) \
	(print_error(__VA_ARGS__), print_error("\n"), _fail(file, line))

#define CHECK(condition) ((condition) ? (void)0 : FAIL("%s is false", #condition))
#define CHECK_BETWEEN(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define CHECK_NEAR(value, wanted, margin) \
	CHECK_BETWEEN(value, (wanted) - (margin), (wanted) + (margin))
#define CHECK_BELOW(value, limit) CHECK_BETWEEN(value, -INFINITY, limit)
#define CHECK_SAYS(text, part) \
	(strstr(text, part) ? (void)0 : FAIL("\"%s\" lacks \"%s\"", text, part))

static inline void check_between(double value, double low, double high, const char *what,
                                 const char *file, int line)
{
	if (!(value >= low && value <= high))
		fail_msg_at(file, line, "%s is %g, not from %g to %g", what, value, low, high);
}
