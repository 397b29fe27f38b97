/* Stored exams, and the database itself. */
#include <inttypes.h>

#include "clients/ctl/results.h"
#include "clients/files/labels.h"
#include "clients/files/scores.h"
#include "clients/store/rescore.h"

static bool run_list(struct ctl *ctl)
{
	double patient = 0;
	const char *day = NULL;
	const struct option_spec options[] = { PATIENT_OPTION(&patient, "only this patient's"),
		                               { "day", "YYYY-MM-DD", "only that day's",
		                                 .text = &day },
		                               { 0 } };
	struct patient_record record;
	struct exam_list found;

	ctl_parse(ctl, options, NULL);
	if (day && !day_is_valid(day))
		ctl_usage_error(ctl, "--day must be a real date, as 2026-12-31");
	if (!ctl_store(ctl) ||
	    (patient > 0 &&
	     !patient_get(ctl->store, (int64_t)patient, &ctl->arena, &record, &ctl->problem)) ||
	    !exams_find(ctl->store, (int64_t)patient, day, &ctl->arena, &found, &ctl->problem))
		return false;

	json_t *json = ctl->json ? json_array() : NULL;

	for (size_t i = 0; i < found.count; i++) {
		const struct stored_exam *exam = &found.items[i];

		if (json) {
			json_array_append_new(json, exam_to_json(exam, false));
			continue;
		}
		printf("%6" PRId64 "  %s  patient %-5" PRId64 " ", exam->id,
		       time_text(&ctl->arena, exam->started_s, "%F %R"), exam->patient_id);
		print_padded(exam_title(&ctl->arena, exam->setup), 36);
		printf(" %s%s\n", exam->is_new ? "new" : state_label(exam->state),
		       exam->setup->simulated ? ", simulated" : "");
	}
	return !json || ctl_print_json(json);
}

static bool run_show(struct ctl *ctl)
{
	const int64_t id = ctl_id(ctl, ctl_parse(ctl, NULL, NULL)[0]);
	struct stored_exam exam;

	return ctl_store(ctl) && exam_get(ctl->store, id, &ctl->arena, &exam, &ctl->problem) &&
	       print_exam(ctl, &exam, true);
}

static bool run_note(struct ctl *ctl)
{
	char **operands = ctl_parse(ctl, NULL, NULL);
	const int64_t id = ctl_id(ctl, operands[0]);

	return ctl_done(ctl, ctl_store(ctl) &&
	                             exam_set_note(ctl->store, id, operands[1], &ctl->problem));
}

static bool is_same(struct arena *arena, const Pb__ExamResult *a, const Pb__ExamResult *b)
{
	const ProtobufCBinaryData first = arena_pack(arena, &a->base),
				  second = arena_pack(arena, &b->base);

	return first.len == second.len && memcmp(first.data, second.data, first.len) == 0;
}

static bool run_rescore(struct ctl *ctl)
{
	bool save = false;
	const struct option_spec options[] = {
		{ "save", NULL, "replace the stored scores", .flag = &save }, { 0 }
	};
	const int64_t id = ctl_id(ctl, ctl_parse(ctl, options, NULL)[0]);
	struct stored_exam exam;
	struct rescored rescored;

	if (!ctl_store(ctl) || !exam_get(ctl->store, id, &ctl->arena, &exam, &ctl->problem) ||
	    !exam_rescore(ctl->store, &exam, NULL, NULL, &ctl->arena, &rescored, &ctl->problem))
		return false;
	if (save && (rescored.missing > 0 || !exam_is_over(exam.state)))
		return problem_set(
			&ctl->problem,
			"the exam's samples are not all there, so its stored scores stay");
	if (save) {
		store_begin(ctl->store);
		exam_set_result(ctl->store, id, exam.state, rescored.result);
		if (!store_commit(ctl->store, &ctl->problem))
			return false;
	}

	const bool same = is_same(&ctl->arena, exam.result, rescored.result);

	exam.result = rescored.result;
	if (ctl->json) {
		json_t *json = exam_to_json(&exam, true);

		json_object_update_new(json, json_pack("{sbsIsI}", "same", same, "samples",
		                                       (json_int_t)rescored.samples, "missing",
		                                       (json_int_t)rescored.missing));
		return ctl_print_json(json);
	}
	print_exam(ctl, &exam, false);
	printf("From %" PRId64 " samples, with %" PRId64 " missing. This %s what was stored.\n",
	       rescored.samples, rescored.missing, same ? "is exactly" : "differs from");
	return true;
}

static bool run_check(struct ctl *ctl)
{
	struct store_check check = { 0 };

	ctl_parse(ctl, NULL, NULL);
	if (!ctl_store(ctl))
		return false;

	const bool ok = store_check(ctl->store, &check, &ctl->problem);

	if (ctl->json)
		ctl_print_json(json_pack(
			"{sbsIsIsIsIsIsI}", "ok", ok, "messages", (json_int_t)check.messages,
			"missing", (json_int_t)check.missing, "patients",
			(json_int_t)check.patients, "exams", (json_int_t)check.exams, "recordings",
			(json_int_t)check.recordings, "schema", (json_int_t)check.schema));
	else
		printf("%s\nmessages    %" PRId64 "\nmissing     %" PRId64 "\npatients    %" PRId64
		       "\nexams       %" PRId64 "\nrecordings  %" PRId64 "\nschema      %" PRId64
		       "\n",
		       ok ? "ok" : "damaged", check.messages, check.missing, check.patients,
		       check.exams, check.recordings, check.schema);
	return ok;
}

static bool run_backup(struct ctl *ctl)
{
	const char *path = ctl_parse(ctl, NULL, NULL)[0];

	return ctl_done(ctl, ctl_store(ctl) && store_backup(ctl->store, path, &ctl->problem));
}

const struct command record_commands[] = {
	{ "exam list", "", "List stored exams.", run_list },
	{ "exam show", "ID", "Show an exam's scores and trials.", run_show },
	{ "exam note", "ID TEXT", "Set the note that is printed under an exam.", run_note },
	{ "exam rescore", "ID", "Score an exam again from its raw samples.", run_rescore },
	{ "check", "", "Read the whole database, and count what is stored and what was lost.",
	  run_check },
	{ "backup", "FILE", "Copy the database, even while it is in use.", run_backup },
	{ 0 },
};
