#include "clients/ctl/motion.h"
#include "clients/ctl/results.h"
#include "clients/files/scores.h"
#include "clients/files/shapes.h"
#include "daemon/core/neck/tracing.h"
#include "proto/table/table.h"

enum {
	T,
	X,
	Y,
	SIMULATED,
	COLUMNS
};

static bool follow(struct table *table, struct tracing *tracing, bool *simulated,
                   struct problem *problem)
{
	double row[COLUMNS], last_s = NAN;
	int got;

	while ((got = table_row(table, row, problem)) > 0) {
		const struct point place_mm = { row[X], row[Y] };

		if (isnan(row[T] + row[X] + row[Y]))
			continue;
		if (!(point_norm(place_mm) < 1e9 && fabs(row[T]) < 1e15))
			return problem_set(problem, "the point at t = %g is not on any screen",
			                   row[T]);
		if (row[T] < last_s)
			return problem_set(problem, "t goes back from %g to %g", last_s, row[T]);
		tracing_add(tracing, place_mm, row[T] - last_s);
		last_s = row[T];
		*simulated |= row[SIMULATED] > 0;
	}
	return got == 0 &&
	       (!isnan(last_s) || problem_set(problem, "no row has all of t, x_mm and y_mm"));
}

static bool print_tracing(struct ctl *ctl, const struct tracing *tracing, bool simulated)
{
	struct scores scores = { &ctl->arena };
	Pb__ExamResult result = PB__EXAM_RESULT__INIT;

	tracing_scores(tracing, true, &scores);
	if (!ctl->json) {
		tracing_marker_scores(tracing, &scores);
		result.n_scores = scores.count;
		result.scores = scores.items;
		print_scores(&ctl->arena, &result, simulated, true);
		return true;
	}

	json_t *json = scores_to_json(scores.items, scores.count), *times = json_array();

	for (size_t i = 0; i < tracing->markers_reached; i++)
		json_array_append_new(times, json_real(tracing->marker_times_s[i]));
	json_object_set_new(json, "marker_times_s", times);
	json_object_set_new(json, "simulated", json_boolean(simulated));
	return ctl_print_json(json);
}

bool run_trace(struct ctl *ctl)
{
	static const struct table_unit lengths[] = {
		{ "mm", 1 }, { "cm", 10 }, { "m", 1000 }, { 0 }
	};
	static const struct table_column columns[COLUMNS] = { { "t", true, table_time_units },
		                                              { "x_mm", true, lengths },
		                                              { "y_mm", true, lengths },
		                                              { "simulated" } };
	const char *shape_path = NULL;
	const struct option_spec options[] = {
		{ "shape", "SHAPE.json", "the corridor", .text = &shape_path }, { 0 }
	};
	const char *path = ctl_parse(ctl, options, NULL)[0];
	bool simulated = false;

	if (!shape_path)
		ctl_usage_error(ctl, "needs --shape");

	struct tracing tracing = { shape_file_read(&ctl->arena, shape_path, &ctl->problem) };

	if (!tracing.shape)
		return false;

	struct table *table = table_open(path, columns, COLUMNS, &ctl->problem);
	const bool ok = table && follow(table, &tracing, &simulated, &ctl->problem);

	table_close(&table);
	return ok ? print_tracing(ctl, &tracing, simulated) : problem_within(&ctl->problem, path);
}
