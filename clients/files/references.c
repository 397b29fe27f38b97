#include "clients/files/references.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

extern const char shipped_references[];

static const char *text_of(json_t *object, const char *key, struct arena *arena)
{
	const char *text = json_string_value(json_member(object, key));

	return arena_text(arena, text ? text : "");
}

static double number_of(json_t *object, const char *key, const char **bad_key)
{
	json_t *value = json_member(object, key);

	if (value && !json_is_number(value))
		*bad_key = key;
	return value ? json_number_value(value) : NAN;
}

static bool read_one(json_t *json, struct arena *arena, struct reference *reference,
                     struct problem *problem)
{
	const int exam = enum_value(&pb__exam_kind__descriptor, text_of(json, "exam", arena));
	const char *bad_key = NULL;

	*reference = (struct reference){
		exam,
		text_of(json, "part", arena),
		text_of(json, "score", arena),
		text_of(json, "sex", arena),
		number_of(json, "age_from", &bad_key),
		number_of(json, "age_to", &bad_key),
		number_of(json, "low", &bad_key),
		number_of(json, "high", &bad_key),
		number_of(json, "mean", &bad_key),
		number_of(json, "sd", &bad_key),
		number_of(json, "detectable_change", &bad_key),
		text_of(json, "who", arena),
		text_of(json, "device", arena),
		text_of(json, "source", arena),
	};
	if (exam <= 0)
		return problem_set(problem, "exam is not a kind of exam");
	if (bad_key)
		return problem_set(problem, "%s is not a number", bad_key);
	if (!*reference->source || !*reference->device)
		return problem_set(problem, "it must name its source and its device");
	return !isnan(reference->low) || !isnan(reference->high) || !isnan(reference->mean) ||
	       !isnan(reference->detectable_change) ||
	       problem_set(problem, "it has none of low, high, mean and detectable_change");
}

static bool read_all(json_t *json, struct arena *arena, struct references *references,
                     struct problem *problem)
{
	json_t *list = json_member(json, "references");

	if (json_number_value(json_member(json, "format")) > 1)
		return problem_set(problem, "its format is from a newer sensord");
	if (!json_is_array(list))
		return problem_set(problem, "there is no list named references");
	references->count = json_array_size(list);
	references->items = arena_array(arena, references->count, sizeof(*references->items));
	for (size_t i = 0; i < references->count; i++)
		if (!read_one(json_array_get(list, i), arena, &references->items[i], problem))
			return problem_within(problem, arena_printf(arena, "reference %zu", i + 1));
	return true;
}

bool references_read(const char *path, struct arena *arena, struct references *references,
                     struct problem *problem)
{
	if (!path && access(REFERENCES_DEFAULT, F_OK) == 0)
		path = REFERENCES_DEFAULT;

	json_t *json =
		path ? json_file_read(path, problem) : json_loads(shipped_references, 0, NULL);
	const bool ok = json && (read_all(json, arena, references, problem) ||
	                         problem_within(problem, path ? path : "references"));

	json_decref(json);
	return ok;
}

static bool matches(const char *wanted, const char *text)
{
	return !*wanted || strcasecmp(wanted, text) == 0;
}

bool reference_applies(const struct reference *reference, Pb__ExamKind exam, const Pb__Score *score,
                       const char *sex, int age)
{
	const bool any_age = isnan(reference->age_from) && isnan(reference->age_to);

	return reference->exam == exam && matches(reference->part, score->part) &&
	       matches(reference->score, score->name) && (!*sex || matches(reference->sex, sex)) &&
	       (any_age ||
	        (age >= 0 && !(age < reference->age_from) && !(age > reference->age_to)));
}

bool reference_is_band(const struct reference *reference)
{
	return strcasecmp(reference->device, "sensord") == 0 && reference->low < reference->high;
}
