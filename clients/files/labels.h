/* Exams, scores and flags in words for people, translated where there is a catalogue. */
#pragma once

#include <glib.h>
#include <libintl.h>

#include "clients/store/exams.h"
#include "proto/common/translate.h"

#define TEXT_DOMAIN "sensord"
#define _(text) dgettext(TEXT_DOMAIN, text)

const char *kind_label(Pb__ExamKind kind);
const char *state_label(Pb__ExamState state);
const char *flag_label(const char *flag);
/* Of a part, or of a built-in shape or protocol. Other names come back as they are. */
const char *name_label(const char *name);
/* Without its part and its unit. */
const char *score_label(struct arena *arena, const char *name);
/* With its part. */
const char *score_title(struct arena *arena, const Pb__Score *score);
/* As "Tracing: Zigzag, 52 mm wide". Only exams with the same title can be compared. */
const char *exam_title(struct arena *arena, const Pb__ExamSetup *setup);

struct unit {
	const char *suffix, *symbol, *ucum;
	int decimals;
};

const struct unit *score_unit(const char *name);
/* As "42.5°" for a value of that score; `signed_` puts a plus before a gain. */
const char *score_text(struct arena *arena, const char *name, double value, bool signed_);

/* Single segments, marker times and spreads, which a summary leaves out. */
bool score_is_detail(const Pb__Score *score);
/* The few that are followed from visit to visit. */
bool score_is_headline(Pb__ExamKind kind, const Pb__Score *score);
/* In local time, by a format of strftime(). */
const char *time_text(struct arena *arena, int64_t time_s, const char *format);
