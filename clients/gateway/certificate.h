#pragma once

#include "proto/common/problem.h"

/* Both are PEM. */
struct certificate {
	char *chain, *key;
};

bool certificate_read(struct certificate *certificate, const char *chain_path, const char *key_path,
                      struct problem *problem);
/* The one kept in that folder for this host, made anew if there is none or it is near its end. */
bool certificate_own(struct certificate *certificate, const char *folder, const char *host,
                     struct problem *problem);
void certificate_release(struct certificate *certificate);
