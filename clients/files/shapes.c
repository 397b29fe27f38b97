#include "clients/files/shapes.h"

#include <strings.h>

#include "daemon/core/neck/shape.h"

static bool read_points(struct arena *arena, json_t *points, Pb__Shape *shape,
                        struct problem *problem)
{
	if (!json_is_array(points))
		return problem_set(problem, "there is no list named points_mm");
	shape->n_x_mm = shape->n_y_mm = json_array_size(points);
	shape->x_mm = arena_array(arena, shape->n_x_mm, sizeof(double));
	shape->y_mm = arena_array(arena, shape->n_y_mm, sizeof(double));
	for (size_t i = 0; i < shape->n_x_mm; i++)
		if (json_unpack(json_array_get(points, i), "[FF!]", &shape->x_mm[i],
		                &shape->y_mm[i]) < 0)
			return problem_set(
				problem, "point %zu of points_mm is not two numbers, as [10, -20]",
				i + 1);
	return true;
}

Pb__Shape *shape_from_json(struct arena *arena, json_t *json, struct problem *problem)
{
	if (json_number_value(json_member(json, "format")) > 1) {
		problem_set(problem, "its format is from a newer sensord");
		return NULL;
	}

	Pb__Shape *shape = message_from_json(arena, &pb__shape__descriptor, json, problem);

	return shape && read_points(arena, json_member(json, "points_mm"), shape, problem) &&
	                       shape_check(shape, problem)
	               ? shape
	               : NULL;
}

Pb__Shape *shape_from_text(struct arena *arena, const char *text, struct problem *problem)
{
	json_t *json = json_loads(text, 0, NULL);
	Pb__Shape *shape = shape_from_json(arena, json, problem);

	json_decref(json);
	return shape;
}

Pb__Shape *shape_file_read(struct arena *arena, const char *path, struct problem *problem)
{
	json_t *json = json_file_read(path, problem);
	Pb__Shape *shape = json ? shape_from_json(arena, json, problem) : NULL;

	if (json && !shape)
		problem_within(problem, path);
	json_decref(json);
	return shape;
}

json_t *shape_to_json(const Pb__Shape *shape)
{
	json_t *points = json_array(), *markers = json_array();

	for (size_t i = 0; i < shape->n_x_mm; i++)
		json_array_append_new(points, json_pack("[ff]", shape->x_mm[i], shape->y_mm[i]));
	for (size_t i = 0; i < shape->n_markers; i++)
		json_array_append_new(markers, json_integer(shape->markers[i]));
	return json_pack("{sisssfsbsoso}", "format", 1, "name", shape->name, "width_mm",
	                 shape->width_mm, "closed", shape->closed, "markers", markers, "points_mm",
	                 points);
}

bool shape_save(struct store *store, const Pb__Shape *shape, int64_t patient_id,
                struct problem *problem)
{
	struct arena arena = { 0 };
	const bool ok =
		shape_check(shape, problem) &&
		document_save(store, DOCUMENT_SHAPE,
	                      &(struct document){ shape->name,
	                                          json_to_text(&arena, shape_to_json(shape)),
	                                          patient_id },
	                      problem);

	arena_clear(&arena);
	return ok;
}

bool shape_look_up(struct store *store, int64_t patient_id, Pb__ExamPlan *plan, struct arena *arena,
                   struct problem *problem)
{
	struct document_list saved;

	if (!store || plan->kind != EXAM_KIND_TRACING || (plan->shape && plan->shape->n_x_mm > 0))
		return true;
	if (!documents_find(store, DOCUMENT_SHAPE, patient_id, arena, &saved, problem))
		return false;
	for (size_t i = 0; i < saved.count; i++)
		if (plan->shape ? strcasecmp(plan->shape->name, saved.items[i].name) == 0
		                : saved.items[i].patient_id != 0) {
			plan->shape = shape_from_text(arena, saved.items[i].json, problem);
			return plan->shape != NULL;
		}
	return true;
}
