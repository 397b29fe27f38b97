/* Runs an exam again from its setup and raw samples. */
#pragma once

#include "daemon/core/exam/exam.h"

struct rerun {
	const Pb__ExamSetup *setup;
	size_t actions_done;
	struct head head;
	struct wheel wheel;
	struct exam exam;
};

/* The setup must outlive it. Returns NULL on failure. */
struct rerun *rerun_new(const Pb__ExamSetup *setup, struct problem *problem);
void rerun_free(struct rerun **rerun);
/* Takes the exam's raw events in order. Returns whether the exam used this one. */
bool rerun_add(struct rerun *rerun, const Pb__Event *event);
/* Does what came after the last sample. An exam that is then still open counts as interrupted. */
void rerun_finish(struct rerun *rerun);
