#include "clients/ctl/columns.h"
#include "clients/ctl/motion.h"
#include "clients/ctl/results.h"
#include "clients/files/scores.h"
#include "daemon/core/spine/measures.h"
#include "daemon/core/spine/wheel.h"
#include "proto/common/files.h"

/* An hour of the wheel. */
enum {
	POINTS_MAX = 720000
};

static bool roll(struct ctl *ctl, struct sample_table *table, struct wheel *wheel)
{
	struct sweep *sweep = &wheel->sweep;
	struct sample sample;
	int got = 0;

	if (!table->has_ticks)
		return problem_set(&ctl->problem,
		                   "%s: there is no column ticks, so this is no sweep of the wheel",
		                   table->path);
	wheel_act(wheel, SWEEP_ACTION_START);
	while (wheel->sweeping && (got = sample_table_next(table, &sample, &ctl->problem)) > 0) {
		if (sweep->count == POINTS_MAX)
			return problem_set(&ctl->problem, "%s: a sweep may have at most %d samples",
			                   table->path, POINTS_MAX);
		if (sweep->count + 1 >= sweep->capacity &&
		    !sweep_reserve(sweep, 2 * sweep->capacity + 4096))
			return problem_set(&ctl->problem, "out of memory");
		wheel_update(wheel, &sample);
	}
	return got >= 0;
}

static bool write_path(struct ctl *ctl, const char *path, const struct sweep *sweep)
{
	struct new_file file;

	if (!new_file_open(&file, path, &ctl->problem))
		return false;

	struct row_writer writer = { file.stream };

	for (size_t i = 0; i < sweep->count; i++)
		write_point(&writer, sweep->points[i].t_s, sweep->points[i].contact_mm,
		            sweep->quality);
	return new_file_commit(&file, &ctl->problem);
}

static void print_measures(struct ctl *ctl, const struct sweep *sweep, enum posture posture)
{
	const Pb__Path *curve = curve_of_sweep(&ctl->arena, sweep);
	struct scores scores = { &ctl->arena };
	Pb__ExamResult result = PB__EXAM_RESULT__INIT;

	spine_measures(curve, posture, &scores);
	result.n_scores = scores.count;
	result.scores = scores.items;
	result.n_flags = flag_names(&ctl->arena, sweep_flags(sweep, curve, posture), &result.flags);
	if (!ctl->json) {
		print_scores(&ctl->arena, &result, sweep->quality & QUALITY_SIMULATED, true);
		return;
	}

	json_t *json = scores_to_json(scores.items, scores.count);

	json_object_set_new(json, "flags", texts_to_json(result.flags, result.n_flags));
	json_object_set_new(json, "simulated", json_boolean(sweep->quality & QUALITY_SIMULATED));
	ctl_print_json(json);
}

bool run_spine(struct ctl *ctl)
{
	struct wheel_settings settings = { .geometry = WHEEL_GEOMETRY_DEFAULT,
		                           .ends_as_started = true };
	struct wheel_geometry *geometry = &settings.geometry;
	const char *out_path = NULL;
	int posture = POSTURE_STANDING;
	const struct option_spec options[] = {
		{ "path", "OUT.csv", "write the path of the contact with the skin",
		  .text = &out_path },
		{ "posture", POSTURE_CHOICES, "what was swept; standing", .choice = &posture },
		{ "live", NULL, "take the path as it is drawn while rolling, not refined",
		  .flag = &settings.unrefined },
		{ "diameter", "MM", "of the measuring wheel; 60", .number = &geometry->diameter_mm,
		  .low = 10, .high = 300 },
		{ "ticks-per-turn", "N", "of the encoder; 96", .number = &geometry->ticks_per_turn,
		  .low = 8, .high = 100000 },
		{ "wheelbase", "MM", "between the wheels; 65", .number = &geometry->wheelbase_mm,
		  .low = 0, .high = 300 },
		{ "tread-radius", "MM", "of the rounding across the wheel; 15",
		  .number = &geometry->tread_radius_mm, .low = 0, .high = 150 },
		{ 0 },
	};
	struct motion_input input = { 0 };
	struct wheel wheel;

	if (!motion_input_open(ctl, &input, options))
		return false;
	settings.method = input.method;
	wheel_init(&wheel, &settings, &input.calibration, &(struct sweep){ 0 });

	bool ok = (!out_path || !same_file(out_path, input.table.path) ||
	           problem_set(&ctl->problem, "--path would overwrite the sweep itself")) &&
	          roll(ctl, &input.table, &wheel);

	wheel_act(&wheel, SWEEP_ACTION_END);
	ok = ok && (!out_path || write_path(ctl, out_path, &wheel.sweep));
	if (ok)
		print_measures(ctl, &wheel.sweep, (enum posture)posture);
	sweep_release(&wheel.sweep);
	sample_table_close(&input.table);
	return ok;
}
