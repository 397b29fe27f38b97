/* The reports that a patient may take home. The path's ending chooses PDF, PNG or SVG. */
#pragma once

#include "clients/files/links.h"
#include "clients/files/trends.h"

/* The chart holds all of the patient's exams. The day may be NULL, for the last visit. */
bool report_visit(const struct chart *chart, const char *day, const struct references *references,
                  const char *path, struct problem *problem);
bool report_progress(const struct chart *chart, const struct references *references,
                     const char *path, struct problem *problem);
/* One exam's picture and scores, without its patient. */
bool report_exam(const struct stored_exam *exam, const char *path, struct problem *problem);
/* A sheet with the QR code, and without a name. */
bool report_link(const struct new_link *link, const char *path, struct problem *problem);
