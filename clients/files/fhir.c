/* A Patient, and for each exam a DiagnosticReport with its Observations. */
#include <inttypes.h>

#include "clients/files/exports.h"
#include "clients/files/labels.h"
#include "daemon/core/exam/scores.h"

/* LOINC and SNOMED have no confirmed codes for these measures. */
#define CODE_SYSTEM "urn:sensord:measure"

/* Takes over the resource, and returns a reference to it. */
static json_t *add_entry(json_t *entries, json_t *resource, bool simulated)
{
	g_autofree char *uuid = g_uuid_string_random();

	if (simulated)
		json_object_set_new(resource, "meta",
		                    json_pack("{s[{ssssss}]}", "security", "system",
		                              "http://terminology.hl7.org/CodeSystem/v3-ActReason",
		                              "code", "HTEST", "display", "test health data"));
	json_array_append_new(
		entries, json_pack("{ss+so}", "fullUrl", "urn:uuid:", uuid, "resource", resource));
	return json_pack("{ss+}", "reference", "urn:uuid:", uuid);
}

static json_t *patient_resource(const struct patient_record *patient)
{
	json_t *resource = json_pack("{ss}", "resourceType", "Patient");

	if (*patient->name)
		json_object_set_new(resource, "name", json_pack("[{ss}]", "text", patient->name));
	if (*patient->reference)
		json_object_set_new(resource, "identifier",
		                    json_pack("[{ss}]", "value", patient->reference));
	if (*patient->born)
		json_object_set_new(resource, "birthDate", json_string(patient->born));
	if (*patient->sex)
		json_object_set_new(resource, "gender", json_string(patient->sex));
	return resource;
}

static json_t *finding(const char *type, const struct stored_exam *exam, const char *code,
                       const char *text, json_t *subject, struct arena *arena)
{
	return json_pack("{sssss{s[{ssss}]ss}sOss}", "resourceType", type, "status",
	                 exam->state == EXAM_STATE_DONE ? "final" : "preliminary", "code", "coding",
	                 "system", CODE_SYSTEM, "code", code, "text", text, "subject", subject,
	                 "effectiveDateTime", time_text(arena, exam->started_s, "%FT%T%:z"));
}

static void add_exam(json_t *entries, const struct stored_exam *exam, json_t *subject,
                     struct arena *arena)
{
	const Pb__ExamResult *result = exam->result;
	const struct enum_name kind =
		enum_name(&pb__exam_kind__descriptor, (int)exam->setup->plan->kind);
	const char *title = arena_printf(arena, "%s%s", exam_title(arena, exam->setup),
	                                 exam->setup->simulated ? " (simulated)" : "");
	json_t *report = finding("DiagnosticReport", exam, kind.text, title, subject, arena),
	       *results = json_array();

	for (size_t i = 0; i < result->n_scores; i++) {
		const Pb__Score *score = result->scores[i];
		const char *unit = score_unit(score->name)->ucum;
		json_t *observation =
			finding("Observation", exam,
		                arena_printf(arena, "%s.%s", kind.text, score_key(arena, score)),
		                arena_printf(arena, "%s: %s", title, score_title(arena, score)),
		                subject, arena);
		json_t *notes = json_array();

		json_object_set_new(observation, "valueQuantity",
		                    json_pack("{sfssssss}", "value",
		                              round(score->value * 1000) / 1000, "unit", unit,
		                              "system", "http://unitsofmeasure.org", "code", unit));
		for (size_t j = 0; j < result->n_flags; j++)
			json_array_append_new(
				notes, json_pack("{ss}", "text", flag_label(result->flags[j])));
		if (result->n_flags > 0)
			json_object_set(observation, "note", notes);
		json_decref(notes);
		json_array_append_new(results,
		                      add_entry(entries, observation, exam->setup->simulated));
	}
	if (result->n_scores > 0)
		json_object_set(report, "result", results);
	json_decref(results);
	json_decref(add_entry(entries, report, exam->setup->simulated));
}

bool fhir_export(const struct chart *visit, const char *path, struct problem *problem)
{
	struct arena arena = { 0 };
	json_t *entries = json_array(),
	       *subject = add_entry(entries, patient_resource(&visit->patient), false);

	for (size_t i = 0; i < visit->exams.count; i++)
		add_exam(entries, &visit->exams.items[i], subject, &arena);
	json_decref(subject);
	arena_clear(&arena);
	return json_file_write(path,
	                       json_pack("{ssssso}", "resourceType", "Bundle", "type", "collection",
	                                 "entry", entries),
	                       problem);
}
