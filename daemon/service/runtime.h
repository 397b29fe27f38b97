/* The runtime directory, which one daemon has to itself. */
#pragma once

#include "proto/common/endpoints.h"

struct runtime {
	int lock_fd;
	struct endpoint stream, control;
};

/* A second bind would silently take a socket over, so this comes before any. */
bool runtime_claim(struct runtime *runtime, const char *dir, struct problem *problem);

/* Takes one whose claim failed too. */
void runtime_release(struct runtime *runtime);
