/* Debouncing: a button changes once its contact has agreed for some samples in a row. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Starts zeroed. */
struct button {
	bool down;
	uint8_t disagreed;
};

/* For a call every 5 ms, which makes it 20 ms. */
static inline bool button_update(struct button *button, bool contact)
{
	button->disagreed = contact == button->down ? 0 : (uint8_t)(button->disagreed + 1);
	if (button->disagreed > 4)
		*button = (struct button){ .down = contact };
	return button->down;
}
