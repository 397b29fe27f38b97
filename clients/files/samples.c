#include <inttypes.h>

#include "clients/files/exports.h"
#include "clients/store/rescore.h"
#include "clients/store/tapes.h"
#include "clients/store/walks.h"
#include "daemon/core/messages/values.h"
#include "proto/common/files.h"
#include "proto/table/samples.h"

struct reading {
	sample_reader *read;
	void *data;
};

static bool take_event(void *data, const Pb__Event *event)
{
	const struct reading *reading = data;
	struct sample sample;

	return !sample_value(event, &sample) || reading->read(reading->data, &sample);
}

static bool read_walk(struct store *store, int64_t id, sample_reader *read, void *data,
                      struct problem *problem)
{
	struct arena arena = { 0 };
	const Pb__Walk *walk = walk_load(store, id, &arena, problem);

	for (size_t i = 0; walk && i < walk->n_t_s; i++)
		if (!read(data,
		          &(struct sample){ walk->t_s[i],
		                            VEC3_MISSING,
		                            { walk->x_ms2[i], walk->y_ms2[i], walk->z_ms2[i] },
		                            VEC3_MISSING,
		                            NAN,
		                            NAN,
		                            .quality = walk->simulated ? QUALITY_SIMULATED : 0 }))
			break;
	arena_clear(&arena);
	return walk != NULL;
}

bool samples_read(struct store *store, const struct stored_exam *exam, sample_reader *read,
                  void *data, struct problem *problem)
{
	if (exam->setup->plan->kind == EXAM_KIND_WALK)
		return read_walk(store, exam->id, read, data, problem);
	return tape_read(store, exam->id, take_event, &(struct reading){ read, data }, NULL,
	                 problem);
}

struct table_export {
	struct row_writer writer;
	bool is_wheel;
	const Pb__Trial *trial;
};

static bool write_sample(void *data, const struct sample *sample)
{
	struct table_export *export = data;

	sample_table_write(&export->writer, sample, export->is_wheel);
	return true;
}

static bool write_if_in_trial(void *data, const struct rerun *rerun, const Pb__Event *event)
{
	const struct table_export *export = data;

	if (rerun->exam.t_s >= export->trial->start_s)
		take_event(&(struct reading){ write_sample, data }, event);
	return rerun->exam.t_s < export->trial->end_s;
}

static bool write_trial(struct store *store, const struct stored_exam *exam, uint32_t number,
                        struct table_export *export, struct problem *problem)
{
	struct arena arena = { 0 };
	struct rescored unused;

	for (size_t i = 0; i < exam->result->n_trials; i++)
		if (exam->result->trials[i]->number == number && !exam->result->trials[i]->replaced)
			export->trial = exam->result->trials[i];

	const bool ok = export->trial ? exam_rescore(store, exam, write_if_in_trial, export, &arena,
	                                             &unused, problem)
	                              : problem_set(problem, "exam %" PRId64 " has no trial %u",
	                                            exam->id, number);

	arena_clear(&arena);
	return ok;
}

bool samples_export(struct store *store, const struct stored_exam *exam, uint32_t trial,
                    const char *path, bool as_json, struct problem *problem)
{
	struct new_file file;

	if (!new_file_open(&file, path, problem))
		return false;

	struct table_export export = { { file.stream, .json = as_json },
		                       exam->setup->plan->kind == EXAM_KIND_SPINE };

	if (!(trial ? write_trial(store, exam, trial, &export, problem)
	            : samples_read(store, exam, write_sample, &export, problem)) ||
	    (export.writer.rows == 0 &&
	     !problem_set(problem, "exam %" PRId64 " has no samples", exam->id))) {
		new_file_abandon(&file);
		return false;
	}
	row_writer_end(&export.writer);
	return new_file_commit(&file, problem);
}
