/* Sweeps of the wheel, one for each trial, and the range of motion between postures. */
#include "daemon/core/exam/kind.h"
#include "proto/common/array.h"

enum {
	WAITING,
	ROLLING
};

static const char *const instructions[] = {
	[POSTURE_STANDING] = N_("Stand upright, at ease"),
	[POSTURE_FLEXION] = N_("Bend forward as far as you can, and stay there"),
	[POSTURE_EXTENSION] = N_("Lean back as far as you can, and stay there"),
	[POSTURE_LEFT] = N_("Bend to the left as far as you can, and stay there"),
	[POSTURE_RIGHT] = N_("Bend to the right as far as you can, and stay there"),
	[POSTURE_CERVICAL] = N_("Look straight ahead, at ease"),
	[POSTURE_SURFACE] = N_("Keep still"),
};

static void begin(struct exam *exam)
{
	exam->wheel->sweeping = exam->wheel->undecided = false;
	exam_enter(exam, WAITING, instructions[exam->part], SOUND_NONE);
	exam->cue = (struct cue){ CUE_SWEEP, { exam->step }, exam->part };
}

static bool step(struct exam *exam, double dt_s)
{
	(void)dt_s;
	if (exam->phase == WAITING && exam->wheel->sweeping) {
		exam_enter(exam, ROLLING, N_("Hold the position"), SOUND_GO);
		exam->measuring = true;
		exam->started_s = exam->t_s;
	}
	exam->progress = exam->measuring ? fmin(fabs(exam->wheel->rolled_mm) / 600, 0.95) : 0;
	return exam->phase == ROLLING && !exam->wheel->sweeping;
}

static void score_live(const struct exam *exam, struct scores *scores)
{
	score_add(scores, "length_mm", fabs(exam->wheel->rolled_mm));
}

static void score(struct exam *exam, struct scores *scores)
{
	wheel_act(exam->wheel, SWEEP_ACTION_END);
	exam->curve = curve_of_sweep(&exam->arena, &exam->wheel->sweep);
	exam->flags |= sweep_flags(&exam->wheel->sweep, exam->curve, exam->part);
	spine_measures(exam->curve, exam->part, scores);
}

static void sum_up(const struct exam *exam, struct scores *scores)
{
	static const struct {
		const char *name, *from, *to;
		bool frontal;
	} ranges[] = {
		{ "flexion_range", "standing", "flexion" },
		{ "extension_range", "standing", "extension" },
		{ "sagittal_range", "extension", "flexion" },
		{ "left_range", "standing", "left", true },
		{ "right_range", "standing", "right", true },
		{ "frontal_range", "right", "left", true },
	};
	static const char *const changes[][3] = {
		{ "thoracic_deg", "kyphosis_deg", "frontal_thoracic_deg" },
		{ "lumbar_deg", "lordosis_deg", "frontal_lumbar_deg" },
		{ "hip_deg", "sacral_deg", "" },
		{ "trunk_deg", "inclination_deg", "frontal_inclination_deg" },
	};

	exam_add_means(exam, true, scores);
	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		scores->part = ranges[i].name;
		for (size_t j = 0; j < ARRAY_SIZE(changes); j++) {
			const char *of = changes[j][1 + ranges[i].frontal];

			score_add(scores, changes[j][0],
			          score_find(scores->items, scores->count, ranges[i].to, of) -
			                  score_find(scores->items, scores->count, ranges[i].from,
			                             of));
		}
	}
}

const struct exam_kind spine_exam = {
	.device = DEVICE_WHEEL,
	.parts = posture_names,
	.usual_parts = 3,
	.usual_repeats = 1,
	.begin = begin,
	.step = step,
	.score = score,
	.score_live = score_live,
	.sum_up = sum_up,
};
