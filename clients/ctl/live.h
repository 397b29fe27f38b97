/* The two commands that show what the daemon publishes. */
#pragma once

#include "clients/ctl/ctl.h"

bool run_status(struct ctl *ctl);
bool run_watch(struct ctl *ctl);

void print_status(const Pb__Status *status);
void print_exam_state(const Pb__Exam *exam);
