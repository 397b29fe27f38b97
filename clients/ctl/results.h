/* Results as text for a terminal. */
#pragma once

#include "clients/ctl/ctl.h"
#include "clients/store/exams.h"

void print_scores(struct arena *arena, const Pb__ExamResult *result, bool simulated,
                  bool with_details);
/* As JSON if that was asked for. Always true. */
bool print_exam(struct ctl *ctl, const struct stored_exam *exam, bool with_details);
/* Pads to a width in letters, and shows no control character. */
void print_padded(const char *text, int width);
