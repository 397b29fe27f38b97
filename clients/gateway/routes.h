/* Answers HTTP requests. docs/gait.md lists the routes. */
#pragma once

#include <microhttpd.h>

/* For libmicrohttpd, with the inbox's path as their argument. */
enum MHD_Result routes_answer(void *inbox, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **request);
void routes_forget(void *inbox, struct MHD_Connection *connection, void **request,
                   enum MHD_RequestTerminationCode code);
