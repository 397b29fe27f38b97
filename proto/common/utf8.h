#pragma once

#include <stdbool.h>

bool utf8_valid(const char *text);

/* Puts a question mark for each byte that belongs to no character. */
void utf8_mend(char *text);
