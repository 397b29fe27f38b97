/* A phone's export, through the analysis. */
#include <string.h>

#include "clients/files/phone/phone.h"
#include "daemon/core/gait/gait.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* Workbooks are FreeXL's to parse, in a child that may crash. test_gait.py damages those.
	 */
	if (size >= 4 && memcmp(data, "\xd0\xcf\x11\xe0", 4) == 0)
		return 0;

	struct memory_file file = as_file(data, size);
	struct arena arena = { 0 };
	struct problem problem = { "" };
	const Pb__Walk *walk = phone_read(&arena, file.path, "export",
	                                  &(struct phone_options){ 1 << 20, 1 << 20 }, &problem);

	require(walk || problem.text[0]);
	if (walk)
		gait_analyse(&arena, walk, size % 4 ? METHOD_DEFAULT : METHOD_PAPER,
		             CURVE_K_DEFAULT);
	arena_clear(&arena);
	memory_file_close(&file);
	return 0;
}
