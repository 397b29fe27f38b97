#include "clients/store/rescore.h"

#include "clients/store/sql.h"
#include "clients/store/tapes.h"
#include "clients/store/walks.h"
#include "daemon/core/gait/gait.h"

struct rescoring {
	struct rerun *rerun;
	rerun_watcher *watch;
	void *data;
	int64_t samples;
};

static bool take(void *data, const Pb__Event *event)
{
	struct rescoring *rescoring = data;

	if (!rerun_add(rescoring->rerun, event))
		return true;
	rescoring->samples++;
	return !rescoring->watch || rescoring->watch(rescoring->data, rescoring->rerun, event);
}

static bool rescore_walk(struct store *store, int64_t id, struct arena *arena,
                         struct rescored *rescored, struct problem *problem)
{
	const Pb__Walk *walk = walk_load(store, id, arena, problem);

	if (walk)
		*rescored = (struct rescored){
			EXAM_STATE_DONE, gait_analyse(arena, walk, METHOD_DEFAULT, CURVE_K_DEFAULT),
			(int64_t)walk->n_t_s
		};
	return walk != NULL;
}

bool exam_rescore(struct store *store, const struct stored_exam *exam, rerun_watcher *watch,
                  void *data, struct arena *arena, struct rescored *rescored,
                  struct problem *problem)
{
	if (exam->setup->plan->kind == EXAM_KIND_WALK)
		return rescore_walk(store, exam->id, arena, rescored, problem);

	struct rescoring rescoring = { rerun_new(exam->setup, problem), watch, data };
	const bool ok = rescoring.rerun &&
	                tape_read(store, exam->id, take, &rescoring, &rescored->missing, problem);

	if (ok) {
		rerun_finish(rescoring.rerun);
		rescored->state = rescoring.rerun->exam.state;
		rescored->result =
			arena_copy(arena, &exam_result(&rescoring.rerun->exam, arena)->base);
		rescored->samples = rescoring.samples;
	}
	rerun_free(&rescoring.rerun);
	return ok;
}

static bool close_one(struct store *store, int64_t id, struct arena *arena, struct problem *problem)
{
	struct stored_exam exam;
	struct rescored rescored;

	if (!exam_get(store, id, arena, &exam, problem))
		return false;

	/* The samples hold the trial that was under way too, unless some of them were lost. */
	const bool better = exam_rescore(store, &exam, NULL, NULL, arena, &rescored, problem) &&
	                    (rescored.missing == 0 || exam.result->n_trials == 0);

	store_begin(store);
	exam_set_result(store, id, better ? rescored.state : EXAM_STATE_INTERRUPTED,
	                better ? rescored.result : exam.result);
	return store_commit(store, problem);
}

bool exams_close_abandoned(struct store *store, uint64_t living_instance_id,
                           struct problem *problem)
{
	bool ok = true;

	for (int64_t id = 0; ok;) {
		struct arena arena = { 0 };

		id = sql_run(store,
		             "SELECT min(id) FROM exams WHERE state IN ('running', 'paused') AND "
		             "id > ? AND instance_id != ?",
		             "ii", id, (int64_t)living_instance_id);
		if (id == 0)
			return sql_done(store, problem);
		ok = close_one(store, id, &arena, problem);
		arena_clear(&arena);
	}
	return false;
}
