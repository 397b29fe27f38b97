#include "clients/files/scores.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "clients/files/labels.h"
#include "daemon/core/exam/scores.h"
#include "proto/common/files.h"

#define ISO_TIME "%FT%T%:z"

bool chart_load(struct store *store, int64_t patient_id, const char *day, struct arena *arena,
                struct chart *chart, struct problem *problem)
{
	if (day && !day_is_valid(day))
		return problem_set(problem, "the day must be a real date, as 2026-12-31");
	return patient_get(store, patient_id, arena, &chart->patient, problem) &&
	       exams_find(store, patient_id, day, arena, &chart->exams, problem) &&
	       (chart->exams.count > 0 ||
	        problem_set(problem, "patient %" PRId64 " has no exam%s%s", patient_id,
	                    day ? " on " : "", day ? day : ""));
}

void chart_anonymise(struct chart *chart)
{
	const int64_t id = chart->patient.id;

	chart->patient = PATIENT_RECORD_EMPTY;
	chart->patient.id = id;
	for (size_t i = 0; i < chart->exams.count; i++) {
		Pb__ExamSetup *setup = chart->exams.items[i].setup;
		Pb__Shape *shape = setup->plan->shape;

		chart->exams.items[i].note = "";
		setup->protocol = "";
		if (shape && name_label(shape->name) == shape->name)
			shape->name = "custom";
	}
}

json_t *scores_to_json(Pb__Score *const *scores, size_t count)
{
	struct arena arena = { 0 };
	json_t *object = json_object();

	for (size_t i = 0; i < count; i++) {
		const double value = scores[i]->value;
		const bool is_count = !*score_unit(scores[i]->name)->suffix && fabs(value) < 1e9 &&
		                      value == round(value);

		json_object_set_new(object, score_key(&arena, scores[i]),
		                    is_count ? json_integer((json_int_t)value)
		                             : json_number(value));
	}
	arena_clear(&arena);
	return object;
}

json_t *texts_to_json(char *const *texts, size_t count)
{
	json_t *array = json_array();

	for (size_t i = 0; i < count; i++)
		json_array_append_new(array, json_string(texts[i]));
	return array;
}

json_t *patient_to_json(const struct patient_record *patient)
{
	return json_pack("{sIsssssssssssi}", "id", (json_int_t)patient->id, "name", patient->name,
	                 "born", patient->born, "sex", patient->sex, "reference",
	                 patient->reference, "notes", patient->notes, "level", patient->level);
}

static json_t *trials_to_json(const Pb__ExamResult *result)
{
	json_t *array = json_array();

	for (size_t i = 0; i < result->n_trials; i++) {
		const Pb__Trial *trial = result->trials[i];

		json_array_append_new(
			array, json_pack("{sisssbsfsfsoso}", "number", (int)trial->number, "part",
		                         trial->part, "replaced", trial->replaced, "start_s",
		                         trial->start_s, "end_s", trial->end_s, "flags",
		                         texts_to_json(trial->flags, trial->n_flags), "scores",
		                         scores_to_json(trial->scores, trial->n_scores)));
	}
	return array;
}

json_t *exam_to_json(const struct stored_exam *exam, bool whole)
{
	const Pb__ExamSetup *setup = exam->setup;
	const Pb__ExamResult *result = exam->result;
	struct arena arena = { 0 };
	json_t *json =
		json_pack("{sIsIsssssssssbsssbss}", "id", (json_int_t)exam->id, "patient_id",
	                  (json_int_t)exam->patient_id, "kind",
	                  enum_name(&pb__exam_kind__descriptor, (int)setup->plan->kind).text,
	                  "state", enum_name(&pb__exam_state__descriptor, (int)exam->state).text,
	                  "started", time_text(&arena, exam->started_s, ISO_TIME), "day", exam->day,
	                  "simulated", setup->simulated, "protocol", setup->protocol, "exercise",
	                  setup->exercise, "note", exam->note);

	if (whole)
		json_object_update_new(
			json, json_pack("{sosfsososo}", "plan", message_to_json(&setup->plan->base),
		                        "duration_s", result->duration_s, "flags",
		                        texts_to_json(result->flags, result->n_flags), "scores",
		                        scores_to_json(result->scores, result->n_scores), "trials",
		                        trials_to_json(result)));
	if (whole && result->gait)
		json_object_set_new(json, "gait", message_to_json(&result->gait->base));
	arena_clear(&arena);
	return json;
}

bool json_file_write(const char *path, json_t *json, struct problem *problem)
{
	struct new_file file;
	const bool opened = new_file_open(&file, path, problem);

	if (opened) {
		json_dumpf(json, file.stream, JSON_INDENT(1) | JSON_REAL_PRECISION(15));
		fputc('\n', file.stream);
	}
	json_decref(json);
	return opened && new_file_commit(&file, problem);
}

/* A spreadsheet takes what starts like a formula as text only after an apostrophe. */
static void write_cell(FILE *stream, const char *text)
{
	const char first = text[strspn(text, " ")];

	fputs(first && strchr("=+-@\t\r", first) ? "\"'" : "\"", stream);
	for (; *text; text++)
		fprintf(stream, *text == '"' ? "\"%c" : "%c", *text);
	fputs("\",", stream);
}

static void write_exam(FILE *stream, const struct patient_record *patient,
                       const struct stored_exam *exam)
{
	const Pb__ExamResult *result = exam->result;
	struct arena arena = { 0 };
	const char *flags = "";

	for (size_t i = 0; i < result->n_flags; i++)
		flags = arena_printf(&arena, "%s%s%s", flags, i ? " " : "", result->flags[i]);
	for (size_t i = 0; i < result->n_scores; i++) {
		const Pb__Score *score = result->scores[i];

		fprintf(stream, "%" PRId64 ",", patient->id);
		write_cell(stream, patient->name);
		fprintf(stream, "%" PRId64 ",%s,%s,", exam->id,
		        time_text(&arena, exam->started_s, ISO_TIME),
		        enum_name(&pb__exam_kind__descriptor, (int)exam->setup->plan->kind).text);
		write_cell(stream, exam_title(&arena, exam->setup));
		fprintf(stream, "%s,%d,%d,%s,%s,%s,%.10g,%s\r\n",
		        enum_name(&pb__exam_state__descriptor, (int)exam->state).text,
		        exam->setup->simulated, exam->setup->exercise, flags, score->part,
		        score->name, score->value, score_unit(score->name)->ucum);
	}
	arena_clear(&arena);
}

bool scores_export(const struct chart *chart, const char *path, bool as_json,
                   struct problem *problem)
{
	struct new_file file;

	if (as_json) {
		json_t *exams = json_array();

		for (size_t i = 0; i < chart->exams.count; i++)
			json_array_append_new(exams, exam_to_json(&chart->exams.items[i], true));
		return json_file_write(path,
		                       json_pack("{sisoso}", "format", 1, "patient",
		                                 patient_to_json(&chart->patient), "exams", exams),
		                       problem);
	}
	if (!new_file_open(&file, path, problem))
		return false;
	/* The byte-order mark is what makes Excel read UTF-8. */
	fputs(strcmp(path, "-") == 0 ? "" : "\xef\xbb\xbf", file.stream);
	fputs("patient_id,patient,exam_id,started,kind,title,state,simulated,exercise,flags,part,"
	      "score,value,unit\r\n",
	      file.stream);
	for (size_t i = 0; i < chart->exams.count; i++)
		write_exam(file.stream, &chart->patient, &chart->exams.items[i]);
	return new_file_commit(&file, problem);
}
