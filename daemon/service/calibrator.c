#include "daemon/service/calibrator.h"

#include <stdio.h>
#include <string.h>

#include "proto/common/log.h"
#include "proto/common/now.h"
#include "proto/common/utf8.h"

#define ABANDONED_NS (60 * NS_PER_S)

bool calibrator_busy(const struct calibrator *calibrator)
{
	return procedure_running(&calibrator->procedure) || calibrator->saving;
}

static void report(struct calibrator *calibrator)
{
	const struct procedure *procedure = &calibrator->procedure;

	log_line(LOG_INFO, device_name(&calibrator->channel->device), "calibration of %s %s: %s",
	         procedure_name(procedure), procedure->state == PROCEDURE_DONE ? "done" : "refused",
	         procedure->message.text);
	calibrator->changed(calibrator->data);
}

static void apply(struct calibrator *calibrator)
{
	const struct procedure *procedure = &calibrator->procedure;

	if (procedure_is_of_screen(procedure)) {
		head_set_screen(&calibrator->head->head, &procedure->screen);
		calibrator->head->stale = NULL;
		return;
	}
	calibrator->entry->calibration = procedure->calibration;
	calibrator->entry->fault.text[0] = '\0';
	if (calibrator->channel == &calibrator->head->channel)
		head_channel_restart(calibrator->head, "the head sensor was calibrated since");
	else
		wheel_channel_restart(calibrator->wheel);
}

static void on_saved(void *data, const struct problem *problem)
{
	struct calibrator *calibrator = data;

	calibrator->saving = false;
	if (problem)
		procedure_refuse(&calibrator->procedure, "%s", problem->text);
	else
		apply(calibrator);
	report(calibrator);
}

static void save_screen(struct calibrator *calibrator)
{
	const struct screen_size *measured = &calibrator->procedure.input.size;
	Pb__ScreenSize size = PB__SCREEN_SIZE__INIT;

	size.name = calibrator->screen_name;
	size.width_mm = measured->width_mm;
	size.height_mm = measured->height_mm;
	size.top_mm = measured->top_mm;
	size.bottom_mm = measured->bottom_mm;
	size.left_mm = measured->left_mm;
	size.right_mm = measured->right_mm;
	shelf_save_screen(calibrator->channel->shelf, &size, &calibrator->procedure.screen,
	                  on_saved, calibrator);
}

/* For a procedure that was running, after anything that may have ended it. */
static void settle(struct calibrator *calibrator)
{
	const struct procedure *procedure = &calibrator->procedure;
	const struct channel *channel = calibrator->channel;

	if (procedure_running(procedure))
		return;
	if (procedure_is_of_screen(procedure))
		laser_off(calibrator->laser);
	calibrator->saving = procedure->state == PROCEDURE_DONE;
	if (!calibrator->saving)
		report(calibrator);
	else if (procedure_is_of_screen(procedure))
		save_screen(calibrator);
	else
		shelf_save(channel->shelf, calibrator->entry, &procedure->calibration,
		           channel->simulated, on_saved, calibrator);
}

static void give_up(struct calibrator *calibrator, const char *why)
{
	if (!procedure_running(&calibrator->procedure))
		return;
	procedure_refuse(&calibrator->procedure, "%s", why);
	settle(calibrator);
}

static bool choose_screen(struct calibrator *calibrator, const Pb__ScreenSize *given,
                          struct screen_size *size, struct problem *problem)
{
	const char *name = given ? given->name : "";
	const Pb__ScreenSize *known = shelf_screen_size(calibrator->head->channel.shelf, name);
	const bool has_size =
		given && (given->width_mm != 0 || given->height_mm != 0 || given->top_mm != 0 ||
	                  given->bottom_mm != 0 || given->left_mm != 0 || given->right_mm != 0);

	if (strlen(name) >= sizeof(calibrator->screen_name) || !utf8_valid(name))
		return problem_set(problem, "a screen's name is text of at most %zu bytes",
		                   sizeof(calibrator->screen_name) - 1);
	snprintf(calibrator->screen_name, sizeof(calibrator->screen_name), "%s",
	         known ? known->name : name);
	if (has_size || known)
		*size = screen_size_value(has_size ? given : known);
	return true;
}

/* Where only one device will do, it need not be named. */
static struct channel *choose_channel(struct calibrator *calibrator,
                                      const Pb__CalibrationStart *start)
{
	struct channel *head = &calibrator->head->channel, *wheel = &calibrator->wheel->channel;

	if (start->device != DEVICE_NONE)
		return start->device == DEVICE_WHEEL ? wheel : head;
	return strcmp(start->kind, calibration_part_names[CALIBRATION_WHEEL]) == 0 ? wheel : head;
}

static bool start(struct calibrator *calibrator, const Pb__CalibrationStart *request,
                  struct problem *problem)
{
	struct channel *channel = choose_channel(calibrator, request);
	const struct head *head = &calibrator->head->head;
	struct procedure_input input = {
		.is_wheel = channel == &calibrator->wheel->channel,
		.has_mag = channel->device.hello.mag_nt_per_count != 0,
		.length_mm = request->length_mm,
		.mm_per_tick = wheel_mm_per_tick(&channel->config->geometry),
		.duration_s = request->duration_s,
		.points = request->points > AIMS_MAX ? -1 : (int)request->points,
		.laser_mm = channel->config->laser_mm,
		.screen = head->screen,
	};

	if (calibrator_busy(calibrator))
		return problem_set(problem,
		                   "the calibration of %s is under way; finish or cancel it first",
		                   procedure_name(&calibrator->procedure));
	if (!channel_check(channel, problem) ||
	    !choose_screen(calibrator, request->screen, &input.size, problem))
		return false;
	calibrator->channel = channel;
	calibrator->entry = channel->entry;
	calibrator->attempt++;
	channel_save_learning(channel);
	if (!procedure_start(&calibrator->procedure, request->kind, &input,
	                     &channel->entry->calibration, problem)) {
		calibrator->procedure.message = *problem;
		return false;
	}
	calibrator->changed(calibrator->data);
	return true;
}

void calibrator_next(struct calibrator *calibrator)
{
	if (!procedure_running(&calibrator->procedure))
		return;
	procedure_next(&calibrator->procedure);
	settle(calibrator);
	calibrator->changed(calibrator->data);
}

bool calibrator_request(struct calibrator *calibrator, const Pb__Calibrate *request,
                        struct problem *problem)
{
	if (request->action_case == PB__CALIBRATE__ACTION_START &&
	    !start(calibrator, request->start, problem))
		return false;
	if (request->action_case == PB__CALIBRATE__ACTION_NEXT &&
	    !procedure_running(&calibrator->procedure))
		return problem_set(problem, "no calibration is under way");
	if (request->action_case == PB__CALIBRATE__ACTION_NEXT)
		calibrator_next(calibrator);
	if (request->action_case == PB__CALIBRATE__ACTION_CANCEL)
		give_up(calibrator, "it was cancelled");
	calibrator->asked_ns = now_ns();
	if (procedure_running(&calibrator->procedure) &&
	    procedure_is_of_screen(&calibrator->procedure) &&
	    !laser_renew(calibrator->laser, problem))
		give_up(calibrator, problem->text);
	return true;
}

void calibrator_sample(struct calibrator *calibrator, const struct channel *channel,
                       const struct sample *raw)
{
	struct procedure *procedure = &calibrator->procedure;
	const int step = procedure->step;

	if (channel != calibrator->channel || !procedure_running(procedure))
		return;
	/* A pose that is still settling would be a wrong aim. */
	if (procedure_is_of_screen(procedure) && fusion_is_levelling(&channel->motion->fusion) &&
	    channel->config->method == METHOD_DEFAULT)
		return;
	procedure_sample(procedure, raw, calibrator->head->head.pose);
	settle(calibrator);
	if (procedure->step != step)
		calibrator->changed(calibrator->data);
}

void calibrator_interrupt(struct calibrator *calibrator, const struct channel *channel)
{
	if (channel == calibrator->channel)
		give_up(calibrator, "the device was unplugged, restarted or fell silent");
}

struct cue calibrator_cue(const struct calibrator *calibrator, const struct channel *channel)
{
	return channel == calibrator->channel ? calibrator->procedure.cue
	                                      : (struct cue){ CUE_NONE };
}

void calibrator_check(struct calibrator *calibrator, int64_t time_ns)
{
	if (time_ns - calibrator->asked_ns > ABANDONED_NS)
		give_up(calibrator, "no client attended it for a minute");
}

Pb__CalibrationProgress *calibrator_progress(const struct calibrator *calibrator,
                                             struct arena *arena)
{
	static const Pb__CalibrationState states[] = {
		[PROCEDURE_WAITING] = CALIBRATION_STATE_WAITING,
		[PROCEDURE_MEASURING] = CALIBRATION_STATE_MEASURING,
		[PROCEDURE_DONE] = CALIBRATION_STATE_DONE,
		[PROCEDURE_REFUSED] = CALIBRATION_STATE_REFUSED,
	};
	static char *const movements[] = { [CUE_NONE] = "",
		                           [CUE_LAY] = "lay",
		                           [CUE_TUMBLE] = "tumble",
		                           [CUE_LASER] = "laser",
		                           [CUE_ROLL] = "roll" };
	const struct procedure *procedure = &calibrator->procedure;
	Pb__CalibrationProgress *progress = ARENA_NEW(arena, calibration_progress);

	if (calibrator->attempt == 0)
		return progress;
	progress->state = calibrator->saving ? CALIBRATION_STATE_SAVING : states[procedure->state];
	progress->attempt = calibrator->attempt;
	progress->device = calibrator->channel->stamp.device;
	progress->kind = arena_text(arena, procedure_name(procedure));
	progress->step = (uint32_t)procedure->step + 1;
	progress->steps = (uint32_t)procedure->steps;
	progress->message = arena_text(arena, procedure->message.text);
	progress->progress = procedure->progress;
	progress->movement = movements[procedure->cue.kind];
	if (procedure->cue.kind == CUE_LAY) {
		progress->up = vector_new(arena, procedure->cue.vector);
		progress->turns = procedure->cue.amount;
	} else if (procedure->cue.kind == CUE_LASER) {
		progress->target_x = procedure->cue.vector.x;
		progress->target_y = procedure->cue.vector.y;
	}
	return progress;
}
