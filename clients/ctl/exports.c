#include "clients/files/exports.h"

#include "clients/ctl/ctl.h"
#include "clients/draw/report.h"
#include "proto/common/files.h"

struct job {
	const char *path, *day, *references_path;
	bool anonymous;
	struct chart chart;
	struct references references;
};

static bool spares_database(struct ctl *ctl, const char *path)
{
	return !same_file(path, store_path(ctl->store)) ||
	       problem_set(&ctl->problem, "that would overwrite the database itself");
}

/* A report needs the other days too, for what has changed. */
static bool prepare(struct ctl *ctl, struct job *job, bool is_report)
{
	const struct option_spec options[] = {
		{ "day", "YYYY-MM-DD", "of the visit", .text = &job->day },
		{ "anonymous", NULL, "leave out who the patient is, and all notes",
		  .flag = &job->anonymous },
		{ 0 },
	};
	const struct option_spec more[] = { { "references", "FILE",
		                              "instead of " REFERENCES_DEFAULT,
		                              .text = &job->references_path },
		                            { 0 } };
	char **operands = ctl_parse(ctl, options, is_report ? more : NULL);
	const int64_t patient_id = ctl_id(ctl, operands[0]);

	job->path = operands[1] ? operands[1] : "-";
	if (!ctl_store(ctl) || !spares_database(ctl, job->path) ||
	    !chart_load(ctl->store, patient_id, is_report ? NULL : job->day, &ctl->arena,
	                &job->chart, &ctl->problem))
		return false;
	if (job->anonymous)
		chart_anonymise(&job->chart);
	return !is_report ||
	       references_read(job->references_path, &ctl->arena, &job->references, &ctl->problem);
}

static bool finish(const struct ctl *ctl, const char *path, bool ok)
{
	return strcmp(path, "-") == 0 ? ok : ctl_done(ctl, ok);
}

static bool wants_json(const struct ctl *ctl, const char *path)
{
	const char *ending = strrchr(path, '.');

	return strcmp(path, "-") == 0 ? ctl->json : ending && strcasecmp(ending, ".json") == 0;
}

static bool run_visit(struct ctl *ctl)
{
	struct job job = { 0 };

	return prepare(ctl, &job, true) &&
	       finish(ctl, job.path,
	              report_visit(&job.chart, job.day, &job.references, job.path, &ctl->problem));
}

static bool run_progress(struct ctl *ctl)
{
	struct job job = { 0 };

	if (!prepare(ctl, &job, true))
		return false;

	struct exam_list *exams = &job.chart.exams;

	while (job.day && exams->count > 1 &&
	       strcmp(exams->items[exams->count - 1].day, job.day) > 0)
		exams->count--;
	return finish(ctl, job.path,
	              report_progress(&job.chart, &job.references, job.path, &ctl->problem));
}

static bool run_scores(struct ctl *ctl)
{
	struct job job = { 0 };

	return prepare(ctl, &job, false) &&
	       finish(ctl, job.path,
	              scores_export(&job.chart, job.path, wants_json(ctl, job.path),
	                            &ctl->problem));
}

static bool run_fhir(struct ctl *ctl)
{
	struct job job = { 0 };

	if (!prepare(ctl, &job, false))
		return false;
	job.chart.exams = exams_of_visit(&job.chart.exams, NULL);
	return finish(ctl, job.path, fhir_export(&job.chart, job.path, &ctl->problem));
}

static bool run_bids(struct ctl *ctl)
{
	struct job job = { 0 };

	if (!prepare(ctl, &job, false))
		return false;
	chart_anonymise(&job.chart);
	return ctl_done(ctl, bids_export(ctl->store, &job.chart, job.path, &ctl->problem));
}

/* Returns the file to write, or NULL. */
static const char *prepare_exam(struct ctl *ctl, const struct option_spec *options,
                                struct stored_exam *exam)
{
	char **operands = ctl_parse(ctl, options, NULL);
	const int64_t id = ctl_id(ctl, operands[0]);
	const char *path = operands[1] ? operands[1] : "-";

	return ctl_store(ctl) && spares_database(ctl, path) &&
	                       exam_get(ctl->store, id, &ctl->arena, exam, &ctl->problem)
	               ? path
	               : NULL;
}

static bool run_samples(struct ctl *ctl)
{
	double trial = 0;
	const struct option_spec options[] = {
		{ "trial", "N", "only this one, such as a single sweep", .number = &trial, .low = 1,
		  .high = 1000, .whole = true },
		{ 0 }
	};
	struct stored_exam exam;
	const char *path = prepare_exam(ctl, options, &exam);

	return path && finish(ctl, path,
	                      samples_export(ctl->store, &exam, (uint32_t)trial, path,
	                                     wants_json(ctl, path), &ctl->problem));
}

static bool run_picture(struct ctl *ctl)
{
	struct stored_exam exam;
	const char *path = prepare_exam(ctl, NULL, &exam);

	return path && finish(ctl, path, report_exam(&exam, path, &ctl->problem));
}

#define FORMATS "\nFILE ends in .pdf, .png or .svg."

const struct command export_commands[] = {
	{ "report visit", "PATIENT FILE", "Draw the last visit, or that of --day." FORMATS,
	  run_visit },
	{ "report progress", "PATIENT FILE", "Draw the trends, up to --day if it is given." FORMATS,
	  run_progress },
	{ "report exam", "EXAM FILE", "Draw one exam, without its patient." FORMATS, run_picture },
	{ "export scores", "PATIENT [FILE]", "Write a patient's scores as CSV or JSON.",
	  run_scores },
	{ "export samples", "EXAM [FILE]", "Write an exam's raw samples as a sample table or JSON.",
	  run_samples },
	{ "export fhir", "PATIENT [FILE]", "Write the last visit, or that of --day, as FHIR R4.",
	  run_fhir },
	{ "export bids", "PATIENT FOLDER", "Add a patient's recordings to a BIDS-Motion dataset.",
	  run_bids },
	{ 0 },
};
