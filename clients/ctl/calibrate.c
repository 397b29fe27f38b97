#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "clients/ctl/motion.h"
#include "daemon/core/calibration/procedure.h"
#include "daemon/core/messages/calibration.h"
#include "proto/common/files.h"

enum {
	POLL_MS = 100
};

struct calibrate {
	Pb__CalibrationStart start;
	Pb__ScreenSize size;
	const char *table_path, *base_path, *out_path;
	bool input_ended;
};

static const Pb__CalibrationProgress *send_action(struct ctl *ctl, Pb__Calibrate__ActionCase action,
                                                  void *argument)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Calibrate calibrate = PB__CALIBRATE__INIT;
	Pb__Empty empty = PB__EMPTY__INIT;

	calibrate.action_case = action;
	calibrate.poll = argument ? argument : &empty;
	request.command_case = PB__REQUEST__COMMAND_CALIBRATE;
	request.calibrate = &calibrate;

	const Pb__Reply *reply = ctl_call(ctl, &request);

	return reply ? reply->calibration : NULL;
}

/* Takes one byte at a time, so that each line of a script answers one step. */
static bool enter_pressed(struct calibrate *calibrate, bool listening)
{
	struct pollfd input = { listening && !calibrate->input_ended ? STDIN_FILENO : -1, POLLIN };
	char byte = 0;

	while (byte != '\n' && !calibrate->input_ended && poll(&input, 1, POLL_MS) > 0)
		calibrate->input_ended = read(STDIN_FILENO, &byte, 1) != 1;
	if (calibrate->input_ended)
		poll(NULL, 0, POLL_MS);
	return byte == '\n';
}

static void show(const struct ctl *ctl, const Pb__CalibrationProgress *progress,
                 const Pb__CalibrationProgress *before)
{
	const bool new_message = !before || strcmp(progress->message, before->message) != 0 ||
	                         progress->step != before->step;

	if (!new_message && progress->state == before->state)
		return;
	if (ctl->json)
		ctl_print_json(message_to_json(&progress->base));
	else if (progress->state == CALIBRATION_STATE_WAITING)
		printf("Step %u of %u. %s\n  Then press Enter%s.\n", progress->step,
		       progress->steps, progress->message,
		       progress->device == DEVICE_HEAD ? ", or the sensor's second button" : "");
	else if (progress->state == CALIBRATION_STATE_MEASURING && new_message)
		printf("Step %u of %u. %s\n", progress->step, progress->steps, progress->message);
	else if (progress->state == CALIBRATION_STATE_MEASURING)
		puts("  Measuring...");
	else if (progress->state == CALIBRATION_STATE_DONE)
		printf("Done. %s\n", progress->message);
	fflush(stdout);
}

static bool guide(struct ctl *ctl, struct calibrate *calibrate)
{
	const bool open_ended =
		strcmp(calibrate->start.kind, calibration_part_names[CALIBRATION_TEMPERATURE]) == 0;
	const Pb__CalibrationProgress *progress =
		send_action(ctl, PB__CALIBRATE__ACTION_START, &calibrate->start);
	const Pb__CalibrationProgress *shown = NULL;

	ctl_catch_signals();
	while (progress) {
		const bool listening =
			progress->state == CALIBRATION_STATE_WAITING ||
			(open_ended && progress->state == CALIBRATION_STATE_MEASURING);

		if (shown && progress->attempt != shown->attempt)
			return problem_set(
				&ctl->problem,
				"the daemon was restarted, or another calibration took over");
		show(ctl, progress, shown);
		if (progress->state == CALIBRATION_STATE_DONE)
			return true;
		if (progress->state == CALIBRATION_STATE_REFUSED)
			return problem_set(&ctl->problem,
			                   "refused, and the old calibration stays: %s",
			                   progress->message);
		if (!shown || progress->state != shown->state || progress->step != shown->step ||
		    strcmp(progress->message, shown->message) != 0)
			shown = arena_copy(&ctl->arena, &progress->base);
		progress = send_action(ctl,
		                       ctl_interrupted() ? PB__CALIBRATE__ACTION_CANCEL
		                       : enter_pressed(calibrate, listening)
		                               ? PB__CALIBRATE__ACTION_NEXT
		                               : PB__CALIBRATE__ACTION_POLL,
		                       NULL);
	}
	return false;
}

static bool feed(struct ctl *ctl, const struct calibrate *calibrate, struct sample_table *table,
                 struct procedure *procedure, bool *simulated)
{
	const struct procedure_input input = { .is_wheel = table->has_ticks,
		                               .has_mag = table->has_mag,
		                               .duration_s = INFINITY };
	struct calibration base;
	struct sample sample;
	int got = 0;

	if (!calibration_read(ctl, calibrate->base_path, &base) ||
	    !procedure_start(procedure, calibrate->start.kind, &input, &base, &ctl->problem))
		return false;
	if (!procedure_unattended(procedure))
		return problem_set(&ctl->problem, "%s needs the device itself, not a file",
		                   calibrate->start.kind);
	procedure_next(procedure);
	while (procedure_running(procedure) &&
	       (got = sample_table_next(table, &sample, &ctl->problem)) > 0) {
		procedure_sample(procedure, &sample, QUAT_IDENTITY);
		*simulated |= (sample.quality & QUALITY_SIMULATED) != 0;
	}
	procedure_end(procedure);
	return got >= 0 &&
	       (procedure->state == PROCEDURE_DONE ||
	        problem_set(&ctl->problem, "%s: %s", table->path, procedure->message.text));
}

static bool from_table(struct ctl *ctl, const struct calibrate *calibrate)
{
	struct procedure *procedure = arena_array(&ctl->arena, 1, sizeof(*procedure));
	struct sample_table table;
	bool simulated = false;
	const bool ok = sample_table_open(&table, calibrate->table_path, &ctl->problem) &&
	                feed(ctl, calibrate, &table, procedure, &simulated);

	sample_table_close(&table);
	if (!ok)
		return false;

	const Pb__Calibration *result =
		calibration_new(&ctl->arena, &procedure->calibration, simulated);
	const char *text = message_to_text(&ctl->arena, &result->base);

	if (calibrate->out_path &&
	    !write_file(calibrate->out_path, text, strlen(text), &ctl->problem))
		return false;
	if (ctl->json)
		return ctl_print_json(json_pack("{ss so}", "message", procedure->message.text,
		                                "calibration", message_to_json(&result->base)));
	puts(procedure->message.text);
	return true;
}

static void read_edges(struct ctl *ctl, const char *text, Pb__ScreenSize *size)
{
	double *const edges[] = { &size->top_mm, &size->bottom_mm, &size->left_mm,
		                  &size->right_mm };
	char *end;

	for (int i = 0; i < 4; i++, text = end + 1) {
		*edges[i] = strtod(text, &end);
		if (end == text || *end != (i < 3 ? ',' : '\0'))
			ctl_usage_error(ctl, "--edges takes four lengths, as 2040,1960,1200,1205");
	}
}

static bool run_calibrate(struct ctl *ctl)
{
	struct calibrate calibrate = { PB__CALIBRATION_START__INIT, PB__SCREEN_SIZE__INIT };
	const char *name = "", *edges = NULL;
	double points = 0;
	int device = -1;
	const struct option_spec options[] = {
		{ "device", "head|wheel", "the head, unless only the wheel will do",
		  .choice = &device },
		{ "length", "MM", "wheel-size: how far you will roll",
		  .number = &calibrate.start.length_mm, .high = 1e6 },
		{ "seconds", "N", "temperature: end after this long; 3600",
		  .number = &calibrate.start.duration_s, .high = 1e6 },
		{ "screen", "NAME", "screen: under which its size is remembered", .text = &name },
		{ "width", "MM", "screen: of the image, through its centre",
		  .number = &calibrate.size.width_mm, .high = 1e6 },
		{ "height", "MM", "screen: of the image, through its centre",
		  .number = &calibrate.size.height_mm, .high = 1e6 },
		{ "edges", "T,B,L,R", "screen: or its top, bottom, left and right edges",
		  .text = &edges },
		{ "points", "N", "screen: how many to aim at; 5", .number = &points,
		  .low = AIMS_MIN, .high = AIMS_MAX, .whole = true },
		{ "file", "TABLE", "work on a recording, without the daemon",
		  .text = &calibrate.table_path },
		{ "calibration", "FILE", "with --file: the one to add to",
		  .text = &calibrate.base_path },
		{ "output", "FILE", "with --file: where to write the result",
		  .text = &calibrate.out_path },
		{ 0 },
	};

	calibrate.start.kind = ctl_parse(ctl, options, NULL)[0];
	if (edges)
		read_edges(ctl, edges, &calibrate.size);
	if (!calibrate.table_path && (calibrate.base_path || calibrate.out_path))
		ctl_usage_error(ctl, "--calibration and --output need --file");
	calibrate.size.name = arena_text(&ctl->arena, name);
	calibrate.start.device = DEVICE_HEAD + device;
	calibrate.start.screen = &calibrate.size;
	calibrate.start.points = (uint32_t)points;
	return calibrate.table_path ? from_table(ctl, &calibrate) : guide(ctl, &calibrate);
}

const struct command calibrate_commands[] = {
	{ "calibrate", "KIND",
	  "Calibrate a device or the screen, step by step.\nThe kinds are gyro, gyro-scale, "
	  "accelerometer, magnetometer, mounting, temperature,\nwheel-size, screen and "
	  "screen-check.",
	  run_calibrate },
	{ 0 },
};
