/* Runs a target on the files that are named, without libFuzzer. */
#include <glib.h>

#include "tests/fuzz/fuzz.h"

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		g_autofree char *bytes = NULL;
		size_t size;

		require(g_file_get_contents(argv[i], &bytes, &size, NULL));
		LLVMFuzzerTestOneInput((const uint8_t *)bytes, size);
	}
	return argc > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
