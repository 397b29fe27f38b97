#include <inttypes.h>

#include "clients/ctl/results.h"
#include "clients/files/links.h"
#include "clients/files/scores.h"

/* Whatever is not given stays NULL or 0. */
static char **parse_details(struct ctl *ctl, struct patient_record *given,
                            const struct option_spec *more)
{
	double level = 0;
	const struct option_spec options[] = {
		{ "born", "YYYY-MM-DD", "the date of birth", .text = &given->born },
		{ "sex", "female|male|other", "for choosing reference figures",
		  .text = &given->sex },
		{ "reference", "TEXT", "the clinic's own number for them",
		  .text = &given->reference },
		{ "notes", "TEXT", "never printed in a report", .text = &given->notes },
		{ "level", "1|2|3", "the difficulty of their exams; 2", .number = &level, .low = 1,
		  .high = 3, .whole = true },
		{ 0 },
	};
	char **operands = ctl_parse(ctl, options, more);

	given->level = (int)level;
	return operands;
}

static bool print_patient(const struct ctl *ctl, const struct patient_record *patient)
{
	if (ctl->json)
		return ctl_print_json(patient_to_json(patient));
	printf("%6" PRId64 "  ", patient->id);
	print_padded(patient->name, 32);
	printf("  %-10s  %-6s  level %d  ", patient->born, patient->sex, patient->level);
	print_padded(patient->reference, 0);
	putchar('\n');
	return true;
}

static bool save(struct ctl *ctl, struct patient_record *patient,
                 const struct patient_record *given)
{
	patient->name = given->name ? given->name : patient->name;
	patient->born = given->born ? given->born : patient->born;
	patient->sex = given->sex ? given->sex : patient->sex;
	patient->reference = given->reference ? given->reference : patient->reference;
	patient->notes = given->notes ? given->notes : patient->notes;
	patient->level = given->level ? given->level : patient->level;
	return patient_save(ctl->store, patient, &ctl->problem) && print_patient(ctl, patient);
}

static bool run_add(struct ctl *ctl)
{
	struct patient_record given = { 0 }, patient = PATIENT_RECORD_EMPTY;

	patient.name = parse_details(ctl, &given, NULL)[0];
	ctl->store = store_open(ctl->database ? ctl->database : DATABASE_DEFAULT, STORE_CREATE,
	                        &ctl->problem);
	return ctl->store && save(ctl, &patient, &given);
}

static bool run_edit(struct ctl *ctl)
{
	struct patient_record given = { 0 }, patient;
	const struct option_spec name[] = { { "name", "TEXT", "a new name", .text = &given.name },
		                            { 0 } };
	const int64_t id = ctl_id(ctl, parse_details(ctl, &given, name)[0]);

	return ctl_store(ctl) &&
	       patient_get(ctl->store, id, &ctl->arena, &patient, &ctl->problem) &&
	       save(ctl, &patient, &given);
}

static bool run_find(struct ctl *ctl)
{
	g_autofree char *words = g_strjoinv(" ", ctl_parse(ctl, NULL, NULL));
	struct patient_list found;

	if (!ctl_store(ctl) ||
	    !patients_find(ctl->store, words, -1, &ctl->arena, &found, &ctl->problem))
		return false;

	json_t *json = ctl->json ? json_array() : NULL;

	for (size_t i = 0; i < found.count; i++) {
		if (json)
			json_array_append_new(json, patient_to_json(&found.items[i]));
		else
			print_patient(ctl, &found.items[i]);
	}
	return !json || ctl_print_json(json);
}

static bool run_show(struct ctl *ctl)
{
	const int64_t id = ctl_id(ctl, ctl_parse(ctl, NULL, NULL)[0]);
	struct patient_record patient;

	if (!ctl_store(ctl) || !patient_get(ctl->store, id, &ctl->arena, &patient, &ctl->problem))
		return false;
	print_patient(ctl, &patient);
	if (!ctl->json && *patient.notes) {
		print_padded(patient.notes, 0);
		putchar('\n');
	}
	return true;
}

static bool run_select(struct ctl *ctl)
{
	const char *id = ctl_parse(ctl, NULL, NULL)[0];
	Pb__Request request = PB__REQUEST__INIT;
	struct patient_record patient;

	request.command_case = PB__REQUEST__COMMAND_SELECT_PATIENT;
	request.select_patient = id ? (uint32_t)ctl_id(ctl, id) : 0;
	if (id && (ctl_store_if_any(ctl) ? !patient_get(ctl->store, request.select_patient,
	                                                &ctl->arena, &patient, &ctl->problem)
	                                 : ctl->database != NULL))
		return false;
	return ctl_done(ctl, ctl_call(ctl, &request));
}

static bool run_erase(struct ctl *ctl)
{
	bool sure = false;
	const struct option_spec options[] = {
		{ "yes", NULL, "it cannot be undone", .flag = &sure }, { 0 }
	};
	const int64_t id = ctl_id(ctl, ctl_parse(ctl, options, NULL)[0]);
	Pb__Request request = PB__REQUEST__INIT;

	if (!sure)
		ctl_usage_error(ctl, "erasing cannot be undone, so it needs --yes");
	if (!ctl_store(ctl) || !patient_erase(ctl->store, id, &ctl->problem) ||
	    !links_publish(ctl->store, &ctl->problem))
		return false;
	request.command_case = PB__REQUEST__COMMAND_FORGET_PATIENT;
	request.forget_patient = (uint32_t)id;
	/* The daemon need not be there, and may not be this database's. The recorder stores nothing
	 * of them either way. */
	if (ctl->runtime_dir || !ctl->database)
		ctl_call(ctl, &request);
	return ctl_done(ctl, true);
}

const struct command patient_commands[] = {
	{ "patient add", "NAME", "Add a patient, and print their id.", run_add },
	{ "patient list", "", "List the patients.", run_find },
	{ "patient find", "WORD...", "Find patients by name, date of birth or reference.",
	  run_find },
	{ "patient show", "ID", "Show a patient, with their notes.", run_show },
	{ "patient edit", "ID", "Change a patient's details.", run_edit },
	{ "patient select", "[ID]", "Tell the daemon who is being examined; without an id, nobody.",
	  run_select },
	{ "patient erase", "ID",
	  "Remove a patient and all their data, but for backups and exports.", run_erase },
	{ 0 },
};
