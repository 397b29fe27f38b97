#include "proto/message/json.h"
#include "proto/table/text.h"

json_t *json_file_read(const char *path, struct problem *problem)
{
	char *text = text_read_all(path, JSON_FILE_MAX, problem);
	json_t *json = NULL;
	json_error_t error;

	if (text) {
		json = json_loads(text, JSON_REJECT_DUPLICATES, &error);
		if (!json)
			problem_set(problem, "line %d is not valid JSON: %s", error.line,
			            error.text);
	}
	if (!json)
		problem_within(problem, path);
	free(text);
	return json;
}

void *message_file_read(struct arena *arena, const ProtobufCMessageDescriptor *type,
                        const char *path, struct problem *problem)
{
	json_t *json = json_file_read(path, problem);
	void *message = json ? message_from_json(arena, type, json, problem) : NULL;

	if (json && !message)
		problem_within(problem, path);
	json_decref(json);
	return message;
}
