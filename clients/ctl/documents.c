/* Saved shapes and protocols. */
#include <string.h>

#include "clients/ctl/results.h"
#include "clients/files/protocols.h"
#include "clients/files/shapes.h"
#include "daemon/core/neck/shape.h"

#define BUILT_IN_WIDTH_MM 50

static char **parse(struct ctl *ctl, int64_t *patient_id)
{
	double patient = 0;
	const struct option_spec options[] = { PATIENT_OPTION(&patient, "one patient's own"),
		                               { 0 } };
	char **operands = ctl_parse(ctl, options, NULL);

	*patient_id = (int64_t)patient;
	return operands;
}

static bool is_of_shapes(const struct ctl *ctl)
{
	return ctl->command->name[0] == 's';
}

static bool add_shapes(struct ctl *ctl, int64_t patient_id, json_t *all)
{
	struct document_list saved = { 0 };

	if (ctl->store && !documents_find(ctl->store, DOCUMENT_SHAPE, patient_id, &ctl->arena,
	                                  &saved, &ctl->problem))
		return false;
	for (size_t i = 0; i < saved.count; i++)
		json_array_append_new(all, json_loads(saved.items[i].json, 0, NULL));
	for (const char *const *name = shape_names; *name; name++) {
		Pb__Shape *shape = shape_new(&ctl->arena, *name);

		shape->width_mm = BUILT_IN_WIDTH_MM;
		json_array_append_new(all, shape_to_json(shape));
	}
	return true;
}

static bool add_protocols(struct ctl *ctl, int64_t patient_id, json_t *all)
{
	struct protocol_list found;

	if (!protocols_find(ctl->store, patient_id, &ctl->arena, &found, &ctl->problem))
		return false;
	for (size_t i = 0; i < found.count; i++)
		json_array_append_new(all, protocol_to_json(found.items[i]));
	return true;
}

/* Lists all, or shows the one that is named. */
static bool run_list(struct ctl *ctl)
{
	int64_t patient_id;
	const char *wanted = parse(ctl, &patient_id)[0];
	json_t *all = json_array(), *item, *found = NULL;
	bool ok = (ctl_store_if_any(ctl) || !ctl->database) &&
	          (is_of_shapes(ctl) ? add_shapes : add_protocols)(ctl, patient_id, all);
	size_t i;

	json_array_foreach(all, i, item) {
		const char *name =
			arena_text(&ctl->arena, json_string_value(json_object_get(item, "name")));

		if (wanted && !found && strcasecmp(name, wanted) == 0)
			found = item;
		if (ok && !wanted && !ctl->json) {
			print_padded(name, 0);
			putchar('\n');
		}
	}
	if (ok && wanted)
		ok = found ? ctl_print_json(json_incref(found))
		           : problem_set(&ctl->problem, "there is none named \"%.60s\"", wanted);
	else if (ok && ctl->json)
		ctl_print_json(json_incref(all));
	json_decref(all);
	return ok;
}

static bool run_save(struct ctl *ctl)
{
	int64_t patient_id;
	const char *path = parse(ctl, &patient_id)[0];

	if (is_of_shapes(ctl)) {
		const Pb__Shape *shape = shape_file_read(&ctl->arena, path, &ctl->problem);

		return ctl_done(ctl,
		                shape && ctl_store(ctl) &&
		                        shape_save(ctl->store, shape, patient_id, &ctl->problem));
	}

	const Pb__Protocol *protocol = protocol_file_read(&ctl->arena, path, &ctl->problem);

	return ctl_done(ctl,
	                protocol && ctl_store(ctl) &&
	                        protocol_save(ctl->store, protocol, patient_id, &ctl->problem));
}

static bool run_remove(struct ctl *ctl)
{
	int64_t patient_id;
	const char *name = parse(ctl, &patient_id)[0];

	return ctl_done(ctl,
	                ctl_store(ctl) && document_remove(ctl->store,
	                                                  is_of_shapes(ctl) ? DOCUMENT_SHAPE
	                                                                    : DOCUMENT_PROTOCOL,
	                                                  name, patient_id, &ctl->problem));
}

const struct command document_commands[] = {
	{ "shape list", "", "List the saved and the built-in shapes.", run_list },
	{ "shape show", "NAME", "Print a shape's file.", run_list },
	{ "shape save", "FILE", "Save a shape under its name, for everybody or one patient.",
	  run_save },
	{ "shape remove", "NAME", "Remove a saved shape.", run_remove },
	{ "protocol list", "", "List the saved and the built-in protocols.", run_list },
	{ "protocol show", "NAME", "Print a protocol's file.", run_list },
	{ "protocol save", "FILE", "Save a protocol under its name, for everybody or one patient.",
	  run_save },
	{ "protocol remove", "NAME", "Remove a saved protocol.", run_remove },
	{ 0 },
};
