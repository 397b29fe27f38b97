#include "daemon/core/gait/gait.h"

#include "build.h"
#include "daemon/core/exam/flags.h"
#include "daemon/core/gait/measures.h"
#include "daemon/core/gait/paper.h"
#include "daemon/core/messages/values.h"
#include "proto/common/now.h"

enum {
	OUTLINE_POINTS = 3000,
	/* No bout fits in fewer. */
	RUN_MIN = 50,
	FEW_STEPS = 12,
};

/* Without the gaps. */
static double recorded_s(const Pb__Walk *walk, size_t *intervals)
{
	double total_s = 0;

	*intervals = 0;
	for (size_t i = 1; i < walk->n_t_s; i++)
		if (walk->t_s[i] - walk->t_s[i - 1] <= GAIT_GAP_S) {
			total_s += walk->t_s[i] - walk->t_s[i - 1];
			++*intervals;
		}
	return total_s;
}

bool walk_check(const Pb__Walk *walk, struct problem *problem)
{
	const size_t count = walk->n_t_s;
	size_t intervals;

	if (walk->format > WALK_FORMAT)
		return problem_set(problem, "the walk's format is from a newer sensord");
	if (count < 2 || count > WALK_SAMPLES_MAX || walk->n_x_ms2 != count ||
	    walk->n_y_ms2 != count || walk->n_z_ms2 != count)
		return problem_set(problem, "a walk has from 2 to %d samples", WALK_SAMPLES_MAX);
	if (walk->n_breaks_s > WALK_BREAKS_MAX)
		return problem_set(problem, "the clock jumps back more than %d times",
		                   WALK_BREAKS_MAX);
	for (size_t i = 0; i < count; i++)
		if (!(walk->t_s[i] >= (i ? walk->t_s[i - 1] : 0) && walk->t_s[i] < 1e10) ||
		    !vec3_within((struct vec3){ walk->x_ms2[i], walk->y_ms2[i], walk->z_ms2[i] },
		                 ACCEL_MAX_MS2))
			return problem_set(problem, "sample %zu is out of range", i + 1);

	const double total_s = recorded_s(walk, &intervals);
	const double rate_hz = 2 * intervals >= count - 1
	                               ? (double)intervals / total_s
	                               : (double)(count - 1) / walk->t_s[count - 1];

	if (total_s > WALK_MAX_S)
		return problem_set(problem, "it is longer than the limit of %.0f hours",
		                   WALK_MAX_S / 3600);
	return (rate_hz >= WALK_RATE_MIN_HZ && total_s > 0) ||
	       problem_set(problem,
	                   "it has %.2g samples a second, and gait needs at least %.0f; set the "
	                   "app to 50 or more",
	                   rate_hz, WALK_RATE_MIN_HZ);
}

static Pb__GaitInput *describe(struct arena *arena, const Pb__Walk *walk)
{
	Pb__GaitInput *input = ARENA_NEW(arena, gait_input);
	const float *const axes[] = { walk->x_ms2, walk->y_ms2, walk->z_ms2 };
	size_t intervals;
	const double total_s = recorded_s(walk, &intervals);

	input->samples = (uint32_t)walk->n_t_s;
	input->duration_s = walk->t_s[walk->n_t_s - 1];
	input->rate_hz = (double)intervals / total_s;
	input->gaps = (uint32_t)(walk->n_t_s - 1 - intervals + walk->n_breaks_s);
	input->gravity_included = walk->gravity_included;
	input->n_mean_ms2 = 3;
	input->mean_ms2 = arena_array(arena, 3, sizeof(double));
	for (int axis = 0; axis < 3; axis++)
		for (size_t i = 0; i < walk->n_t_s; i++)
			input->mean_ms2[axis] += axes[axis][i] / (double)walk->n_t_s;
	input->source = walk->source;
	input->n_assumed = walk->n_assumed;
	input->assumed = walk->assumed;
	return input;
}

static Pb__Bout *bout_message(struct arena *arena, const struct run *run, const struct bout *bout,
                              struct vec3 sideways)
{
	Pb__Bout *message = ARENA_NEW(arena, bout);

	message->start_s = run->start_s + bout->start / GAIT_RATE_HZ;
	message->end_s = run->start_s + bout->end / GAIT_RATE_HZ;
	message->cadence_spm = bout_cadence_spm(bout);
	message->steps_s = arena_array(arena, bout->step_count, sizeof(double));
	for (size_t i = 0; i < bout->step_count; i++)
		message->steps_s[message->n_steps_s++] =
			round(1000 * (run->start_s + bout->steps[i] / GAIT_RATE_HZ)) / 1000;
	message->sideways = vector_new(arena, sideways);
	return message;
}

static void start_outline(struct arena *arena, Pb__Gait *gait)
{
	gait->outline_step_s = fmax(gait->input->duration_s / OUTLINE_POINTS, 1 / GAIT_RATE_HZ);
	gait->n_outline_ms2 = (size_t)(gait->input->duration_s / gait->outline_step_s) + 1;
	gait->outline_ms2 = arena_array(arena, gait->n_outline_ms2, sizeof(float));
	for (size_t i = 0; i < gait->n_outline_ms2; i++)
		gait->outline_ms2[i] = NAN;
}

/* Where a point stands for several samples, it is their highest and lowest in turn. */
static void add_outline(Pb__Gait *gait, const struct run *run)
{
	for (size_t i = 0; i < run->count; i++) {
		const size_t at = (size_t)fmin(
			round((run->start_s + (double)i / GAIT_RATE_HZ) / gait->outline_step_s),
			(double)gait->n_outline_ms2 - 1);

		gait->outline_ms2[at] = (at % 2 ? fminf : fmaxf)(gait->outline_ms2[at],
		                                                 (float)run->vertical_ms2[i]);
	}
}

static void add_spectra(struct arena *arena, Pb__Gait *gait, const struct gait_sums *sums, double k)
{
	const Pb__Spectrum *strongest = NULL;

	gait->spectra = arena_array(arena, GAIT_AXES, sizeof(void *));
	for (int axis = 0; axis < GAIT_AXES; axis++) {
		Pb__Spectrum *spectrum = gait_spectrum(sums, axis, k, arena);

		gait->spectra[gait->n_spectra++] = spectrum;
		strongest = !strongest || spectrum->peak_ms2 > strongest->peak_ms2 ? spectrum
		                                                                   : strongest;
	}
	gait->strongest = strongest->axis;
}

Pb__ExamResult *gait_analyse(struct arena *arena, const Pb__Walk *walk, enum method method,
                             double k)
{
	Pb__ExamResult *result = ARENA_NEW(arena, exam_result);
	Pb__Gait *gait = ARENA_NEW(arena, gait);
	struct gait_sums sums = { 0 };
	struct scores scores = { arena };
	size_t room = 0;

	gait->input = describe(arena, walk);
	sums.top_hz = fmin(gait->input->rate_hz, GAIT_RATE_HZ) / 2;
	start_outline(arena, gait);
	for (size_t next = 0; next < walk->n_t_s;) {
		struct arena scratch = { 0 };
		const struct run run = run_next(&scratch, walk, &next);
		const struct bout_list bouts =
			run.count < RUN_MIN ? (struct bout_list){ 0 }
					    : (method == METHOD_PAPER ? paper_bouts_of
		                                                      : bouts_of)(&scratch, &run);

		add_outline(gait, &run);
		for (size_t i = 0; i < bouts.count; i++) {
			gait->bouts = arena_grow(arena, gait->bouts, gait->n_bouts, &room,
			                         sizeof(void *));
			gait->bouts[gait->n_bouts++] =
				bout_message(arena, &run, &bouts.items[i],
			                     gait_sums_add(&sums, &scratch, &run, &bouts.items[i]));
		}
		arena_clear(&scratch);
	}
	if (gait->n_bouts > 0)
		add_spectra(arena, gait, &sums, k);
	if (gait->n_bouts > 0 && method == METHOD_PAPER)
		gait->paper = paper_rule(arena, gait->spectra);
	gait_scores(&sums, &scores);
	result->gait = gait;
	result->n_scores = scores.count;
	result->scores = scores.items;
	result->duration_s = gait->input->duration_s;
	result->n_flags = flag_names(arena,
	                             (gait->n_bouts == 0       ? FLAG_NO_WALKING
	                              : sums.steps < FEW_STEPS ? FLAG_FEW_STEPS
	                                                       : 0) |
	                                     (gait->input->gaps ? FLAG_GAP : 0) |
	                                     (walk->gravity_included ? 0 : FLAG_VERTICAL_GUESSED),
	                             &result->flags);
	return result;
}

Pb__ExamSetup *walk_setup(struct arena *arena, const Pb__Walk *walk)
{
	Pb__ExamSetup *setup = ARENA_NEW(arena, exam_setup);

	setup->plan = ARENA_NEW(arena, exam_plan);
	setup->plan->kind = EXAM_KIND_WALK;
	setup->start_wall_time_ns = walk->start_wall_time_ns;
	setup->simulated = walk->simulated;
	setup->source = walk->source;
	setup->version = SENSORD_VERSION;
	return setup;
}
