/* What the gateway takes by push, and what the recorder takes from the inbox. */
#include <string.h>

#include "clients/files/phone/phone.h"
#include "daemon/core/gait/gait.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct arena arena = { 0 };
	struct problem problem;
	const char *session,
		*line = phone_clean_push(&arena, (const char *)data, size, &session, &problem);
	const Pb__Walk *walk = arena_unpack(&arena, &pb__walk__descriptor, data, size);

	if (line) {
		struct memory_file file = as_file((const uint8_t *)line, strlen(line));

		walk = phone_read(&arena, file.path, "push", &PHONE_OPTIONS_DEFAULT, &problem);
		memory_file_close(&file);
	}
	if (walk && walk_check(walk, &problem))
		gait_analyse(&arena, walk, METHOD_DEFAULT, CURVE_K_DEFAULT);
	arena_clear(&arena);
	return 0;
}
