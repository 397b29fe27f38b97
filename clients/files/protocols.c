#include "clients/files/protocols.h"

#include "clients/files/shapes.h"
#include "clients/store/patients.h"
#include "daemon/core/exam/plan.h"

extern const char shipped_protocols[];

/* In a file, a shape is its name or the whole of a shape file. */
static Pb__ExamPlan *plan_from_json(struct arena *arena, json_t *json, struct problem *problem)
{
	json_t *shape = json_member(json, "shape"), *rest = json_copy(json), *value;
	const char *key;

	json_object_foreach(json, key, value) {
		if (value == shape)
			json_object_del(rest, key);
	}

	Pb__ExamPlan *plan = message_from_json(arena, &pb__exam_plan__descriptor, rest, problem);

	json_decref(rest);
	if (!plan || !shape)
		return plan;
	plan->shape = json_is_string(shape) ? ARENA_NEW(arena, shape)
	                                    : shape_from_json(arena, shape, problem);
	if (json_is_string(shape))
		plan->shape->name = arena_text(arena, json_string_value(shape));
	return plan->shape ? plan : NULL;
}

/* As far as can be told without the screen and the saved shapes. */
static bool plan_is_sound(const Pb__ExamPlan *plan, struct arena *arena, struct problem *problem)
{
	Pb__ExamPlan bare = *plan;
	struct screen screen;

	bare.shape = NULL;
	screen_assume(&screen, DISTANCE_MAX_MM);
	return plan_resolve(arena, &bare, &screen, problem) != NULL;
}

static bool read_protocol(struct arena *arena, json_t *json, Pb__Protocol *protocol,
                          struct problem *problem)
{
	json_t *exams = json_member(json, "exams"), *exercise = json_member(json, "exercise");
	const char *name = json_string_value(json_member(json, "name"));

	if (json_number_value(json_member(json, "format")) > 1)
		return problem_set(problem, "its format is from a newer sensord");
	if (json_array_size(exams) == 0 || json_array_size(exams) > PROTOCOL_EXAMS_MAX)
		return problem_set(problem, "a protocol has a list named exams, of 1 to %d",
		                   PROTOCOL_EXAMS_MAX);
	if (exercise && !json_is_boolean(exercise))
		return problem_set(problem, "exercise is neither true nor false");
	protocol->format = 1;
	protocol->name = arena_printf(arena, "%.200s", name ? name : "");
	protocol->exercise = json_is_true(exercise);
	protocol->exams = arena_array(arena, json_array_size(exams), sizeof(void *));
	for (size_t i = 0; i < json_array_size(exams); i++) {
		Pb__ExamPlan *plan = plan_from_json(arena, json_array_get(exams, i), problem);

		if (!plan || !plan_is_sound(plan, arena, problem))
			return problem_within(problem, arena_printf(arena, "exam %zu", i + 1));
		protocol->exams[protocol->n_exams++] = plan;
	}
	return true;
}

/* Takes over the reference. */
static Pb__Protocol *protocol_from_json(struct arena *arena, json_t *json, const char *name,
                                        struct problem *problem)
{
	Pb__Protocol *protocol = ARENA_NEW(arena, protocol);
	const bool ok =
		read_protocol(arena, json, protocol, problem) || problem_within(problem, name);

	json_decref(json);
	return ok ? protocol : NULL;
}

Pb__Protocol *protocol_file_read(struct arena *arena, const char *path, struct problem *problem)
{
	json_t *json = json_file_read(path, problem);

	return json ? protocol_from_json(arena, json, path, problem) : NULL;
}

static json_t *plan_to_json(const Pb__ExamPlan *plan)
{
	json_t *json = message_to_json(&plan->base), *value;
	const char *key;
	void *next;

	json_object_foreach_safe(json, next, key, value)
	{
		if (!json_is_string(value) && json_number_value(value) == 0 &&
		    json_array_size(value) == 0)
			json_object_del(json, key);
	}
	if (plan->shape)
		json_object_set_new(json, "shape",
		                    plan->shape->n_x_mm ? shape_to_json(plan->shape)
		                                        : json_string(plan->shape->name));
	return json;
}

json_t *protocol_to_json(const Pb__Protocol *protocol)
{
	json_t *exams = json_array();

	for (size_t i = 0; i < protocol->n_exams; i++)
		json_array_append_new(exams, plan_to_json(protocol->exams[i]));
	return json_pack("{sisssbso}", "format", 1, "name", protocol->name, "exercise",
	                 protocol->exercise, "exams", exams);
}

bool protocol_save(struct store *store, const Pb__Protocol *protocol, int64_t patient_id,
                   struct problem *problem)
{
	struct arena arena = { 0 };
	const struct document document = { protocol->name,
		                           json_to_text(&arena, protocol_to_json(protocol)),
		                           patient_id };
	const bool ok = document_save(store, DOCUMENT_PROTOCOL, &document, problem);

	arena_clear(&arena);
	return ok;
}

bool protocols_find(struct store *store, int64_t patient_id, struct arena *arena,
                    struct protocol_list *found, struct problem *problem)
{
	struct document_list saved = { 0 };

	if (store && !documents_find(store, DOCUMENT_PROTOCOL, patient_id, arena, &saved, problem))
		return false;

	json_t *shipped = json_loads(shipped_protocols, 0, NULL);
	bool ok = true;

	found->count = saved.count + json_array_size(shipped);
	found->items = arena_array(arena, found->count, sizeof(void *));
	for (size_t i = 0; ok && i < found->count; i++) {
		found->items[i] = protocol_from_json(
			arena,
			i < saved.count ? json_loads(saved.items[i].json, 0, NULL)
					: json_incref(json_array_get(shipped, i - saved.count)),
			"a saved protocol", problem);
		ok = found->items[i] != NULL;
	}
	json_decref(shipped);
	return ok;
}

Pb__Protocol *protocol_of(struct arena *arena, Pb__ExamPlan *plan)
{
	Pb__Protocol *protocol = ARENA_NEW(arena, protocol);

	protocol->exams = arena_array(arena, 1, sizeof(void *));
	protocol->exams[protocol->n_exams++] = plan;
	return protocol;
}

Pb__ExamStart *protocol_prepare(struct store *store, int64_t patient_id, Pb__Protocol *protocol,
                                struct arena *arena, struct problem *problem)
{
	struct patient_record patient = PATIENT_RECORD_EMPTY;
	Pb__ExamStart *start = ARENA_NEW(arena, exam_start);

	if (store && patient_id && !patient_get(store, patient_id, arena, &patient, problem))
		return NULL;
	for (size_t i = 0; i < protocol->n_exams; i++)
		if (!shape_look_up(store, patient_id, protocol->exams[i], arena, problem))
			return NULL;
	start->patient_id = (uint32_t)patient_id;
	start->level = (uint32_t)patient.level;
	start->protocol = protocol;
	return start;
}
