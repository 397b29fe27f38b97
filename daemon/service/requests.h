/* What the service tells its clients, and what it does for them. */
#pragma once

#include "daemon/service/service.h"

Pb__Status *service_status(const struct service *service, struct arena *arena);

void service_answer(void *service, struct call *call);
