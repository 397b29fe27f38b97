/* A patient's headline scores, each followed through their exams. */
#pragma once

#include "clients/files/references.h"
#include "clients/files/scores.h"

struct trend {
	const char *exam_title;
	Pb__ExamKind kind;
	const Pb__Score *score;
	struct trend_point {
		const struct stored_exam *exam;
		double value;
	} * points;
	size_t count, room;
	/* Either may be NULL: the least change that is more than measurement error, and a band. */
	const struct reference *error, *band;
};

struct trend_list {
	struct trend *items;
	size_t count;
};

/* Of the assessments that were finished. Simulated ones never share a trend with real ones. */
struct trend_list trends_of(const struct chart *chart, const struct references *references,
                            struct arena *arena);
