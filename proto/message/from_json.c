#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "proto/message/field.h"
#include "proto/message/json.h"

json_t *json_member(json_t *object, const char *key)
{
	const char *name;
	json_t *value;

	json_object_foreach(object, name, value) {
		if (strcasecmp(name, key) == 0)
			return value;
	}
	return NULL;
}

int enum_value(const ProtobufCEnumDescriptor *type, const char *name)
{
	for (unsigned i = 0; i < type->n_values; i++)
		if (strcasecmp(name, enum_name(type, type->values[i].value).text) == 0)
			return type->values[i].value;
	return -1;
}

static bool read_enum(const ProtobufCEnumDescriptor *type, const char *text, int *value,
                      struct problem *problem)
{
	*value = enum_value(type, text ? text : "");
	return *value >= 0 ||
	       problem_set(problem, "\"%.40s\" is not a known name", text ? text : "");
}

static bool is_whole(json_t *json, double low, double high)
{
	const double number = json_number_value(json);

	return json_is_number(json) && number == floor(number) && number >= low && number <= high;
}

static bool read_value(struct arena *arena, const ProtobufCFieldDescriptor *field, json_t *json,
                       void *value, struct problem *problem)
{
	switch (field->type) {
	case PROTOBUF_C_TYPE_DOUBLE:
		*(double *)value = json_is_null(json) ? NAN : json_number_value(json);
		return json_is_number(json) || json_is_null(json) ||
		       problem_set(problem, "not a number");
	case PROTOBUF_C_TYPE_BOOL:
		*(protobuf_c_boolean *)value = json_is_true(json);
		return json_is_boolean(json) || problem_set(problem, "neither true nor false");
	case PROTOBUF_C_TYPE_UINT32:
		if (!is_whole(json, 0, UINT32_MAX))
			return problem_set(problem, "not a whole number of 0 or more");
		*(uint32_t *)value = (uint32_t)json_number_value(json);
		return true;
	case PROTOBUF_C_TYPE_ENUM:
		return read_enum(field->descriptor, json_string_value(json), value, problem);
	case PROTOBUF_C_TYPE_STRING:
		if (!json_is_string(json))
			return problem_set(problem, "not text");
		*(char **)value = arena_text(arena, json_string_value(json));
		return true;
	case PROTOBUF_C_TYPE_MESSAGE:
		*(void **)value = message_from_json(arena, field->descriptor, json, problem);
		return *(void **)value != NULL;
	default:
		return problem_set(problem, "cannot be set from a file");
	}
}

static bool read_field(struct arena *arena, const ProtobufCFieldDescriptor *field, json_t *json,
                       char *message, struct problem *problem)
{
	void *quantifier = message + field->quantifier_offset;
	void *value = message + field->offset;

	if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF)
		*(uint32_t *)quantifier = field->id;
	if (field->label != PROTOBUF_C_LABEL_REPEATED)
		return read_value(arena, field, json, value, problem);
	if (!json_is_array(json))
		return problem_set(problem, "not a list");

	const size_t count = json_array_size(json), size = field_size(field);
	char *items = arena_array(arena, count, size);

	*(void **)value = items;
	*(size_t *)quantifier = count;
	for (size_t i = 0; i < count; i++)
		if (!read_value(arena, field, json_array_get(json, i), items + i * size, problem))
			return problem_within(problem, arena_printf(arena, "item %zu", i + 1));
	return true;
}

void *message_from_json(struct arena *arena, const ProtobufCMessageDescriptor *type, json_t *json,
                        struct problem *problem)
{
	char *message = arena_message(arena, type);

	if (!json_is_object(json)) {
		problem_set(problem, "not a JSON object");
		return NULL;
	}
	for (unsigned i = 0; i < type->n_fields; i++) {
		json_t *member = json_member(json, type->fields[i].name);

		if (member && !read_field(arena, &type->fields[i], member, message, problem)) {
			problem_within(problem, type->fields[i].name);
			return NULL;
		}
	}
	return message;
}
