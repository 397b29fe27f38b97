/* Each file beside this one is a target for libFuzzer, and for replay.c. */
#pragma once

#include <stdlib.h>

#include "proto/common/files.h"
#include "proto/message/arena.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline struct memory_file as_file(const uint8_t *data, size_t size)
{
	struct memory_file file;
	struct problem problem;

	if (!memory_file_open(&file, &problem) || !memory_file_add(&file, data, size, &problem))
		abort();
	return file;
}

static inline void require(bool condition)
{
	if (!condition)
		abort();
}
