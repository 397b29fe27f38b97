#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "proto/message/field.h"
#include "proto/message/json.h"

struct enum_name enum_name(const ProtobufCEnumDescriptor *type, int value)
{
	const ProtobufCEnumValue *known = protobuf_c_enum_descriptor_get_value(type, value);
	struct enum_name name = { "unknown" };
	size_t prefix = 0;

	if (!known)
		return name;
	/* DeviceState's values start with DEVICE_STATE_. */
	for (const char *c = type->short_name; *c; c++)
		prefix += isupper((unsigned char)*c) ? 2 : 1;
	snprintf(name.text, sizeof(name.text), "%s", known->name + prefix);
	for (char *c = name.text; *c; c++)
		*c = (char)tolower((unsigned char)*c);
	return name;
}

json_t *json_number(double value)
{
	return isfinite(value) ? json_real(value) : json_null();
}

static json_t *value_to_json(const ProtobufCFieldDescriptor *field, const void *value)
{
	switch (field->type) {
	case PROTOBUF_C_TYPE_DOUBLE:
		return json_number(*(const double *)value);
	case PROTOBUF_C_TYPE_FLOAT:
		return json_number(round(*(const float *)value * 1e5) / 1e5);
	case PROTOBUF_C_TYPE_BOOL:
		return json_boolean(*(const protobuf_c_boolean *)value);
	case PROTOBUF_C_TYPE_UINT32:
		return json_integer(*(const uint32_t *)value);
	case PROTOBUF_C_TYPE_INT64:
	case PROTOBUF_C_TYPE_UINT64:
	case PROTOBUF_C_TYPE_SFIXED64:
		return json_integer(*(const int64_t *)value);
	case PROTOBUF_C_TYPE_FIXED64:
		return json_sprintf("%016" PRIx64, *(const uint64_t *)value);
	case PROTOBUF_C_TYPE_ENUM:
		return json_string(enum_name(field->descriptor, *(const int *)value).text);
	case PROTOBUF_C_TYPE_STRING:
		return json_string(*(char *const *)value);
	case PROTOBUF_C_TYPE_MESSAGE:
		return *(void *const *)value ? message_to_json(*(void *const *)value) : NULL;
	default:
		return NULL;
	}
}

static json_t *field_to_json(const ProtobufCFieldDescriptor *field, const char *message)
{
	const void *quantifier = message + field->quantifier_offset;
	const void *value = message + field->offset;

	if (field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF &&
	    *(const uint32_t *)quantifier != field->id)
		return NULL;
	if (field->label != PROTOBUF_C_LABEL_REPEATED)
		return value_to_json(field, value);

	json_t *array = json_array();

	for (size_t i = 0; i < *(const size_t *)quantifier; i++)
		json_array_append_new(
			array, value_to_json(field, *(char *const *)value + i * field_size(field)));
	return array;
}

json_t *message_to_json(const ProtobufCMessage *message)
{
	json_t *object = json_object();

	for (unsigned i = 0; i < message->descriptor->n_fields; i++) {
		const ProtobufCFieldDescriptor *field = &message->descriptor->fields[i];
		json_t *value = field_to_json(field, (const char *)message);

		if (value)
			json_object_set_new(object, field->name, value);
	}
	return object;
}

char *json_to_text(struct arena *arena, json_t *json)
{
	char *dump = json_dumps(json, JSON_INDENT(2));

	if (!dump)
		abort();

	char *text = arena_printf(arena, "%s\n", dump);

	free(dump);
	json_decref(json);
	return text;
}

char *message_to_text(struct arena *arena, const ProtobufCMessage *message)
{
	return json_to_text(arena, message_to_json(message));
}
