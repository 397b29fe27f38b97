/* An array of records, as of Sensor Logger and SensorLog; bodies of Sensor Logger's push; or
 * phyphox's buffers. */
#include <jansson.h>

#include "clients/files/phone/sheet.h"
#include "proto/message/json.h"

enum {
	KEYS_MAX = 200,
	NUMBER_SIZE = 32,
	/* Of one record or body, which is held in memory whole. */
	VALUE_BYTES_MAX = 8 << 20,
};

struct records {
	struct findings *findings;
	const char *name;
	/* The sensor whose records are coming, and the keys of the first. */
	char *sensor, *keys[KEYS_MAX];
	int key_count;
	struct sheet sheet;
};

static void forget_keys(struct records *records)
{
	g_clear_pointer(&records->sensor, g_free);
	while (records->key_count > 0)
		g_free(records->keys[--records->key_count]);
}

static bool take_record(struct records *records, json_t *record, struct problem *problem)
{
	const char *named = json_string_value(json_member(record, "sensor")),
		   *sensor = named ? named : records->name, *key;
	char numbers[KEYS_MAX][NUMBER_SIZE], *cells[KEYS_MAX];
	json_t *value;

	if (records->sheet.cell_count == 0 || g_strcmp0(sensor, records->sensor) != 0) {
		forget_keys(records);
		records->sensor = g_strdup(sensor);
		json_object_foreach(record, key, value) {
			if (records->key_count < KEYS_MAX)
				records->keys[records->key_count++] = g_strdup(key);
		}
		records->sheet =
			(struct sheet){ records->findings, records->sensor, .decimal_mark = '.' };
		if ((named && role_of_name(named) == ROLE_BARE) ||
		    !sheet_try_header(&records->sheet, records->keys, records->key_count))
			return true;
	}
	for (int i = 0; i < records->key_count; i++) {
		value = json_object_get(record, records->keys[i]);
		cells[i] =
			json_is_number(value)
				? g_ascii_dtostr(numbers[i], NUMBER_SIZE, json_number_value(value))
				: (char *)(json_is_string(value) ? json_string_value(value) : "");
	}
	return sheet_add_row(&records->sheet, cells, records->key_count, problem);
}

static float axis_of(json_t *value)
{
	return json_is_number(value) && fabs(json_number_value(value)) < 1e30
	               ? (float)json_number_value(value)
	               : NAN;
}

static enum role pushed_role(json_t *entry)
{
	const char *name = json_string_value(json_object_get(entry, "name"));

	return !name                                    ? ROLE_OTHER
	       : strcmp(name, "totalacceleration") == 0 ? ROLE_TOTAL
	       : strcmp(name, "accelerometer") == 0     ? ROLE_LINEAR
	       : strcmp(name, "gravity") == 0           ? ROLE_GRAVITY
	                                                : ROLE_OTHER;
}

static struct reading pushed_reading(json_t *entry)
{
	json_t *values = json_object_get(entry, "values"), *time = json_object_get(entry, "time");

	return (struct reading){ { json_is_number(time) ? json_number_value(time) : NAN },
		                 axis_of(json_object_get(values, "x")),
		                 axis_of(json_object_get(values, "y")),
		                 axis_of(json_object_get(values, "z")) };
}

static bool take_push(struct findings *findings, json_t *payload, struct problem *problem)
{
	for (size_t i = 0; i < json_array_size(payload); i++) {
		const enum role role = pushed_role(json_array_get(payload, i));
		const struct reading reading = pushed_reading(json_array_get(payload, i));
		struct series *series = &findings->series[role];

		if (role == ROLE_OTHER)
			continue;
		if (!series->readings)
			series_begin(findings, role, "Sensor Logger");
		series->factor = 1;
		series->clock_factors[0] = 1e-9;
		series->shuffled = true;
		if (!series_add(series, &reading, problem))
			return false;
	}
	return true;
}

static bool take_buffers(struct findings *findings, json_t *buffers, struct problem *problem)
{
	static const char *const names[] = { "acc_time", "accX", "accY", "accZ" };
	json_t *columns[4];

	for (int i = 0; i < 4; i++)
		columns[i] = json_object_get(json_object_get(buffers, names[i]), "buffer");

	struct series *series =
		json_is_array(columns[0]) ? series_begin(findings, ROLE_ACCEL, "phyphox") : NULL;

	for (size_t i = 0; series && i < json_array_size(columns[0]); i++) {
		json_t *time = json_array_get(columns[0], i);

		series->factor = series->clock_factors[0] = 1;
		if (!series_add(series,
		                &(struct reading){
					{ json_is_number(time) ? json_number_value(time) : NAN },
					axis_of(json_array_get(columns[1], i)),
					axis_of(json_array_get(columns[2], i)),
					axis_of(json_array_get(columns[3], i)) },
		                problem))
			return false;
	}
	return true;
}

/* One object at a time, so that a long export needs little memory. */
bool read_json(struct findings *findings, const char *text, const char *name,
               struct problem *problem)
{
	struct records records = { findings, name };
	const char *end = text + strlen(text);
	bool ok = true;

	for (const char *at = text; ok && *(at += strspn(at, " \t\r\n[],"));) {
		json_error_t error;
		json_t *json = json_loadb(at, MIN((size_t)(end - at), VALUE_BYTES_MAX),
		                          JSON_DISABLE_EOF_CHECK | JSON_DECODE_INT_AS_REAL, &error);

		if (!json)
			ok = error.position >= VALUE_BYTES_MAX - NUMBER_SIZE
			             ? problem_set(
					       problem,
					       "one JSON object is larger than the limit of %d MiB",
					       VALUE_BYTES_MAX >> 20)
			             : problem_set(
					       problem,
					       "it is not valid JSON, or is cut short, at byte %td",
					       at - text + error.position);
		else if (json_object_get(json, "payload"))
			ok = take_push(findings, json_object_get(json, "payload"), problem);
		else if (json_object_get(json, "buffer"))
			ok = take_buffers(findings, json_object_get(json, "buffer"), problem);
		else
			ok = take_record(&records, json, problem);
		at += json ? error.position : 0;
		json_decref(json);
	}
	forget_keys(&records);
	return ok;
}

char *phone_clean_push(struct arena *arena, const char *body, size_t size, const char **session,
                       struct problem *problem)
{
	json_t *json = json_loadb(body, size, JSON_DECODE_INT_AS_REAL, NULL),
	       *payload = json_object_get(json, "payload"), *kept = json_array();
	const char *id = json_string_value(json_object_get(json, "sessionId"));
	char *line = NULL;

	for (size_t i = 0; i < json_array_size(payload); i++) {
		json_t *entry = json_array_get(payload, i);
		const struct reading reading = pushed_reading(entry);

		if (pushed_role(entry) != ROLE_OTHER)
			json_array_append_new(kept,
			                      json_pack("{sOsfs{sfsfsf}}", "name",
			                                json_object_get(entry, "name"), "time",
			                                reading.clocks[0], "values", "x", reading.x,
			                                "y", reading.y, "z", reading.z));
	}
	if (json_is_array(payload)) {
		char *dump = json_dumps(kept, JSON_COMPACT);

		*session = arena_text(arena, id ? id : "");
		line = json_array_size(kept) ? arena_printf(arena, "{\"payload\":%s}\n", dump) : "";
		free(dump);
	} else {
		problem_set(problem, "this is not what Sensor Logger sends");
	}
	json_decref(kept);
	json_decref(json);
	return line;
}
