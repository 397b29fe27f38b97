/* A sample table, through fusion; and the same bytes as a configuration and as keys. */
#include "daemon/core/neck/head.h"
#include "daemon/service/config.h"
#include "proto/common/keys.h"
#include "proto/table/samples.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct head head;
	static struct key_list list;
	struct memory_file file = as_file(data, size);
	struct calibration none;
	struct sample_table table;
	struct problem problem;
	struct sample sample;
	struct config config;

	calibration_init(&none);
	head_init(&head, &(struct head_settings){ .use_mag = true, .distance_mm = 3000 }, &none);
	if (sample_table_open(&table, file.path, &problem))
		while (sample_table_next(&table, &sample, &problem) > 0) {
			head_update(&head, &sample);
			require(isfinite(head.orientation.w + head.spot.x_mm));
		}
	sample_table_close(&table);
	config_init(&config);
	config_read(&config, file.path, &problem);
	key_file_read(file.path, &(struct key_file){ 0 }, &problem);
	key_list_read(file.path, &list, &problem);
	memory_file_close(&file);
	return 0;
}
