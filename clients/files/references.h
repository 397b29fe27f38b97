/* Figures from the literature or the clinic, to set beside a score. docs/records.md has the format.
 */
#pragma once

#include "proto/message/json.h"

#define REFERENCES_DEFAULT "/etc/sensord/references.json"

/* A text that is not given is empty, and a number NaN. */
struct reference {
	Pb__ExamKind exam;
	const char *part, *score, *sex;
	double age_from, age_to;
	double low, high, mean, sd, detectable_change;
	const char *who, *device, *source;
};

struct references {
	struct reference *items;
	size_t count;
};

/* Without a path, the clinic's file if there is one, or else those that sensord ships. */
bool references_read(const char *path, struct arena *arena, struct references *references,
                     struct problem *problem);
/* The age is -1 if unknown. */
bool reference_applies(const struct reference *reference, Pb__ExamKind exam, const Pb__Score *score,
                       const char *sex, int age);
/* Only a range that was measured with sensord itself may be drawn as a band. */
bool reference_is_band(const struct reference *reference);
