#pragma once

/* Marks a text for xgettext. The viewer translates it when it shows it. */
#define N_(text) text
