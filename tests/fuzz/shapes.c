/* A shape, traced; and the same bytes as a protocol, references and a calibration. */
#include "clients/files/shapes.h"

#include "clients/files/protocols.h"
#include "clients/files/references.h"
#include "daemon/core/messages/calibration.h"
#include "daemon/core/neck/tracing.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct memory_file file = as_file(data, size);
	struct arena arena = { 0 };
	struct calibration calibration;
	struct problem problem;
	struct tracing tracing = { shape_file_read(&arena, file.path, &problem) };
	const Pb__Protocol *protocol = protocol_file_read(&arena, file.path, &problem);
	const Pb__Calibration *message =
		message_file_read(&arena, &pb__calibration__descriptor, file.path, &problem);

	for (int i = 0; tracing.shape && i < 4; i++)
		tracing_add(&tracing,
		            shape_at(tracing.shape, i * shape_length_mm(tracing.shape) / 3), 0.1);
	if (tracing.shape)
		require(isfinite(tracing.outside_mm) &&
		        shape_from_text(&arena, json_to_text(&arena, shape_to_json(tracing.shape)),
		                        &problem));
	if (protocol)
		json_decref(protocol_to_json(protocol));
	if (message)
		calibration_value(message, &calibration, &problem);
	references_read(file.path, &arena, &(struct references){ 0 }, &problem);
	arena_clear(&arena);
	memory_file_close(&file);
	return 0;
}
