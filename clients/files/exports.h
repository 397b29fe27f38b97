/* Records in the forms that other programs take. */
#pragma once

#include "clients/files/scores.h"
#include "proto/common/sample.h"

/* As a sample table that `sensord --replay` plays. The trial is 0 for the whole exam. */
bool samples_export(struct store *store, const struct stored_exam *exam, uint32_t trial,
                    const char *path, bool as_json, struct problem *problem);
/* One visit, as a FHIR R4 Bundle. */
bool fhir_export(const struct chart *visit, const char *path, struct problem *problem);
/* Into a BIDS-Motion dataset, which may hold other patients already. */
bool bids_export(struct store *store, const struct chart *chart, const char *folder,
                 struct problem *problem);

/* Returns false to stop. */
typedef bool sample_reader(void *data, const struct sample *sample);
/* An exam's raw samples, whatever device they are from. */
bool samples_read(struct store *store, const struct stored_exam *exam, sample_reader *read,
                  void *data, struct problem *problem);
