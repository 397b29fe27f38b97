#include "clients/ctl/motion.h"

#include "clients/ctl/columns.h"
#include "daemon/core/messages/calibration.h"
#include "daemon/core/neck/head.h"

#define SPOT_REST_S 5.0
/* A recording that does not start at rest is at least said to start slowly. */
#define ASSUMED_BIAS_SD_RADS (0.3 * RAD_PER_DEG)

bool calibration_read(struct ctl *ctl, const char *path, struct calibration *calibration)
{
	calibration_init(calibration);
	if (!path)
		return true;

	const Pb__Calibration *message =
		message_file_read(&ctl->arena, &pb__calibration__descriptor, path, &ctl->problem);

	return message && (calibration_value(message, calibration, &ctl->problem) ||
	                   problem_within(&ctl->problem, path));
}

bool motion_input_open(struct ctl *ctl, struct motion_input *input,
                       const struct option_spec *options)
{
	const struct option_spec more[] = {
		{ "method", METHOD_NAMES, "use the paper's own equations, for comparison",
		  .choice = &input->method },
		{ "calibration", "FILE", "a device's file from the state directory",
		  .text = &input->calibration_path },
		{ 0 },
	};
	const char *path = ctl_parse(ctl, options, more)[0];

	return calibration_read(ctl, input->calibration_path, &input->calibration) &&
	       sample_table_open(&input->table, path, &ctl->problem);
}

static bool finish(struct motion_input *input, struct row_writer *writer, int got)
{
	sample_table_close(&input->table);
	if (got == 0)
		row_writer_end(writer);
	return got == 0;
}

static bool run_fuse(struct ctl *ctl)
{
	struct head_settings settings = { .distance_mm = DISTANCE_DEFAULT_MM };
	const struct option_spec options[] = { { "mag", NULL,
		                                 "let the magnetometer correct the heading",
		                                 .flag = &settings.use_mag },
		                               { 0 } };
	struct motion_input input = { 0 };
	struct sample sample;
	struct head head;
	int got = -1;

	if (!motion_input_open(ctl, &input, options))
		return false;

	struct row_writer writer = { stdout, .json = ctl->json };

	settings.method = input.method;
	head_init(&head, &settings, &input.calibration);
	if (settings.use_mag && !input.table.has_mag)
		problem_set(&ctl->problem, "%s: --mag needs the columns mx, my and mz",
		            input.table.path);
	else
		while ((got = sample_table_next(&input.table, &sample, &ctl->problem)) > 0) {
			head_orient(&head, &sample);
			write_orientation(&writer, head.motion.sample.t_s, head.orientation,
			                  sample.quality);
		}
	return finish(&input, &writer, got);
}

struct first_rest {
	double duration_s;
	struct vec3 turn_rad;
};

/* True when the rest is over, and the head centred. */
static bool rest_first(struct first_rest *rest, struct head *head)
{
	struct fusion *fusion = &head->motion.fusion;

	rest->duration_s += head->motion.step.dt_s;
	rest->turn_rad = vec3_add_scaled(rest->turn_rad, fusion->gyro_rads, head->motion.step.dt_s);
	if (rest->duration_s < SPOT_REST_S - 1e-9)
		return false;
	if (!fusion->rest.known)
		fusion_assume_bias(fusion, vec3_scale(rest->turn_rad, 1 / rest->duration_s),
		                   ASSUMED_BIAS_SD_RADS);
	head_recentre(head);
	return true;
}

static bool run_spot(struct ctl *ctl)
{
	struct head_settings settings = { .distance_mm = DISTANCE_DEFAULT_MM };
	const struct option_spec options[] = {
		{ "distance", "MM", "to the screen; 3000", .number = &settings.distance_mm,
		  .low = DISTANCE_MIN_MM, .high = DISTANCE_MAX_MM },
		{ "mag", NULL, "let the magnetometer correct the heading",
		  .flag = &settings.use_mag },
		{ 0 },
	};
	struct motion_input input = { 0 };
	struct first_rest rest = { 0 };
	bool centred = false;
	struct sample sample;
	struct head head;
	int got;

	if (!motion_input_open(ctl, &input, options))
		return false;

	struct row_writer writer = { stdout, .json = ctl->json };

	settings.method = input.method;
	head_init(&head, &settings, &input.calibration);
	while ((got = sample_table_next(&input.table, &sample, &ctl->problem)) > 0) {
		head_update(&head, &sample);
		centred = centred || rest_first(&rest, &head);
		write_spot(&writer, head.motion.sample.t_s,
		           centred ? head.spot : (struct spot){ 0 }, sample.quality);
	}
	if (!finish(&input, &writer, got))
		return false;
	return centred ||
	       problem_set(&ctl->problem,
	                   "%s: it lasts %.1f s, and the first %.0f are needed as the rest",
	                   input.table.path, rest.duration_s, SPOT_REST_S);
}

static bool run_correct(struct ctl *ctl)
{
	struct motion_input input = { 0 };
	struct motion motion;
	struct sample sample;
	int got;

	if (!motion_input_open(ctl, &input, NULL))
		return false;

	struct row_writer writer = { stdout, .json = ctl->json };

	motion_init(&motion, &input.calibration, true);
	while ((got = sample_table_next(&input.table, &sample, &ctl->problem)) > 0) {
		motion_prepare(&motion, &sample);
		sample_table_write(&writer, &motion.sample, input.table.has_ticks);
	}
	return finish(&input, &writer, got);
}

const struct command motion_commands[] = {
	{ "fuse", "FILE", "Print the orientation for each sample of a table.", run_fuse },
	{ "spot", "FILE",
	  "Print the spot for each sample of a table.\nThe first 5 s are the rest, and the pose at "
	  "their end is (0, 0). Cells are empty while\nthe head looks away from the screen.",
	  run_spot },
	{ "spine", "FILE", "Measure the spine from a table of one sweep.", run_spine },
	{ "trace", "PATH.csv",
	  "Score a path against a shape.\nThe table has the columns t, x_mm and y_mm.", run_trace },
	{ "gait", "FILE",
	  "Find the walking in a phone's export, and measure it.\nFILE is a table, JSON, zip, "
	  ".xls, or an unpacked folder.",
	  run_gait },
	{ "correct", "FILE", "Print a table with a --calibration applied.", run_correct },
	{ 0 },
};
