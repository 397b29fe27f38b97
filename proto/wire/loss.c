#include "proto/wire/loss.h"

#include "proto/wire/messages.h"

enum {
	/* A sample is stamped when taken, so it may follow a hello with a later stamp. */
	DISORDER_MAX_US = 100000,
	FRAME_SPACING_MIN_US = 1000,
};

struct wire_loss wire_account(struct wire_ledger *ledger, const struct wire_frame *frame)
{
	const uint16_t missing = (uint16_t)(frame->sequence - ledger->sequence - 1);
	const uint16_t overflowed = (uint16_t)(frame->overflows - ledger->overflows);
	const uint32_t span_us = frame->clock_us - ledger->clock_us + DISORDER_MAX_US;
	const bool first_hello = frame->type == WIRE_HELLO && frame->sequence == 0 && missing > 0;
	struct wire_loss loss = { 0 };

	if (ledger->started) {
		loss.restarted = first_hello || span_us > INT32_MAX || overflowed > missing ||
		                 missing > span_us / FRAME_SPACING_MIN_US;
		if (!loss.restarted) {
			loss.in_device = overflowed;
			loss.in_transit = (uint16_t)(missing - overflowed);
		}
	}
	*ledger = (struct wire_ledger){ true, frame->sequence, frame->overflows, frame->clock_us };
	return loss;
}
