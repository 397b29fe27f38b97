/* Works out from the frames that did arrive how many did not, and where they were lost. */
#pragma once

#include "proto/wire/frame.h"

/* Starts zeroed. */
struct wire_ledger {
	bool started;
	uint16_t sequence;
	uint16_t overflows;
	uint32_t clock_us;
};

/* What happened between a frame and the one before it. */
struct wire_loss {
	/* The device's buffer was full: the host read too slowly. */
	uint16_t in_device;
	/* Sent, but damaged or dropped on the way. */
	uint16_t in_transit;
	/* The device began counting afresh, so the loss is unknown. */
	bool restarted;
};

struct wire_loss wire_account(struct wire_ledger *ledger, const struct wire_frame *frame);
