#include "daemon/core/spine/wheel.h"

#include <string.h>

#include "proto/common/array.h"

/* Faster than any hand: the counter was reset, or the data is damaged. */
#define SPEED_MAX_MMS 5000.0
#define TICKS_MAX 1e15
/* Until the wheel has rolled this far, it is still being placed. */
#define PLACING_MM 20.0
#define STANDING_MM 5.0

void wheel_init(struct wheel *wheel, const struct wheel_settings *settings,
                const struct calibration *calibration, const struct sweep *storage)
{
	const struct sweep sweep = { .points = storage->points,
		                     .marks = storage->marks,
		                     .capacity = storage->capacity };

	*wheel = (struct wheel){ .settings = *settings, .ticks = NAN, .sweep = sweep };
	if (calibration->done[CALIBRATION_WHEEL])
		wheel->settings.geometry.diameter_mm =
			calibration->wheel_mm_per_tick * settings->geometry.ticks_per_turn / M_PI;
	motion_init(&wheel->motion, calibration, false);
}

static void start(struct wheel *wheel)
{
	wheel->roll = (struct roll){ 0 };
	wheel->point_mm = wheel->paper.point_mm = VEC3_ZERO;
	wheel->mark_count = 0;
	wheel->rolled_mm = 0;
	wheel->sweep.count = wheel->sweep.landmark_count = 0;
	wheel->sweep.quality = 0;
	wheel->undecided = false;
	wheel->sweeping = true;
}

static void mark_at(struct sweep *sweep, size_t point)
{
	if (sweep->landmark_count < SWEEP_LANDMARKS_MAX)
		sweep->landmarks[sweep->landmark_count++] = point;
}

static void end(struct wheel *wheel)
{
	const struct rest *rest = &wheel->motion.fusion.rest;

	if (wheel->undecided && wheel->pressed_s < WHEEL_HOLD_TO_END_S)
		mark_at(&wheel->sweep, wheel->pressed_at);
	wheel->sweeping = wheel->undecided = false;
	if (wheel->settings.method == METHOD_DEFAULT && !wheel->settings.unrefined)
		sweep_refine(&wheel->sweep, &wheel->settings.geometry,
		             rest->known ? &rest->bias_rads : NULL);
}

bool wheel_act(struct wheel *wheel, Pb__SweepAction action)
{
	if (action == SWEEP_ACTION_START)
		start(wheel);
	else if (!wheel->sweeping)
		return false;
	else if (action == SWEEP_ACTION_END)
		end(wheel);
	else if (action == SWEEP_ACTION_MARK && wheel->sweep.count > 0)
		mark_at(&wheel->sweep, wheel->sweep.count - 1);
	return true;
}

static double count_ticks(struct wheel *wheel, const struct sample *raw)
{
	struct motion *motion = &wheel->motion;
	const double step_mm =
		(raw->ticks - wheel->ticks) * wheel_mm_per_tick(&wheel->settings.geometry);

	if (!(fabs(raw->ticks) < TICKS_MAX))
		return 0;
	wheel->ticks = raw->ticks;
	if (isnan(step_mm))
		return 0;
	if (fabs(step_mm) <=
	    SPEED_MAX_MMS * (motion->step.broken ? 0.1 : fmax(motion->step.dt_s, 0.01)))
		return step_mm;
	motion->sample.quality |= QUALITY_GAP;
	return 0;
}

static struct bend newest_bend(struct wheel *wheel)
{
	if (wheel->mark_count == ARRAY_SIZE(wheel->marks))
		memmove(wheel->marks, wheel->marks + 1,
		        --wheel->mark_count * sizeof(wheel->marks[0]));
	wheel->marks[wheel->mark_count++] =
		(struct roll_mark){ wheel->rolled_mm, wheel->turned_rad };
	return roll_bend_at(wheel->marks, wheel->mark_count, wheel->mark_count - 1);
}

static void follow(struct wheel *wheel, double step_mm)
{
	const struct fusion *fusion = &wheel->motion.fusion;

	motion_fuse(&wheel->motion);

	const struct quat orientation = fusion_calm_orientation(fusion);
	/* Until the first tick, turning is the hand finding its place, and draws nothing. */
	const bool placed = wheel->mark_count > 0;
	const struct vec3 turn_rad =
		vec3_scale(fusion->rate_rads, placed ? wheel->motion.step.dt_s : 0);

	if (!placed)
		wheel->patient_from_world =
			roll_patient_from_world(quat_rotate(orientation, VEC3_Y));
	wheel->turned_rad = vec3_add(wheel->turned_rad, turn_rad);
	roll_advance(&wheel->roll, &wheel->settings.geometry,
	             quat_mul(wheel->patient_from_world, orientation), step_mm, turn_rad,
	             step_mm != 0 ? newest_bend(wheel) : wheel->roll.bend);
	wheel->point_mm = wheel->roll.contact_mm;
}

static void keep(struct wheel *wheel, double step_mm)
{
	const struct motion *motion = &wheel->motion;
	struct sweep *sweep = &wheel->sweep;

	/* Fusion has already put good readings in the place of missing ones. */
	sweep->points[sweep->count++] = (struct sweep_point){
		.t_s = motion->step.t_s,
		.dt_s = motion->step.dt_s,
		.gyro_rads = motion->fusion.gyro_rads,
		.accel_ms2 = motion->fusion.accel_ms2,
		.rolled_mm = wheel->rolled_mm,
		.orientation = QUAT_IDENTITY,
		.contact_mm = wheel->point_mm,
		.smooth_mm = wheel->rolled_mm,
	};
	if (step_mm != 0 || wheel->rolled_mm != 0)
		sweep->quality |= motion->sample.quality & ~(unsigned)QUALITY_SETTLING;
}

static Pb__SweepAction follow_button(struct wheel *wheel, bool pressed)
{
	const bool was_pressed = wheel->pressed;

	wheel->pressed = pressed;
	if (pressed && !was_pressed) {
		if (!wheel->sweeping) {
			start(wheel);
			return SWEEP_ACTION_START;
		}
		wheel->undecided = wheel->sweep.count > 0;
		wheel->pressed_s = 0;
		wheel->pressed_mm = wheel->rolled_mm;
		wheel->pressed_at = wheel->sweep.count - 1;
		wheel->pressed_to_start |= fabs(wheel->rolled_mm) < PLACING_MM;
	}
	if (!wheel->undecided)
		return SWEEP_ACTION_NONE;

	wheel->pressed_s += wheel->motion.step.dt_s;
	if (!pressed || fabs(wheel->rolled_mm - wheel->pressed_mm) > STANDING_MM) {
		wheel->undecided = false;
		/* A second try at starting, or a table that holds its starting press. */
		if (fabs(wheel->pressed_mm) < PLACING_MM)
			return SWEEP_ACTION_NONE;
		mark_at(&wheel->sweep, wheel->pressed_at);
		return SWEEP_ACTION_MARK;
	}
	if (wheel->pressed_s < WHEEL_HOLD_TO_END_S || fabs(wheel->pressed_mm) < PLACING_MM ||
	    (wheel->settings.ends_as_started && !wheel->pressed_to_start))
		return SWEEP_ACTION_NONE;
	wheel->undecided = false;
	end(wheel);
	return SWEEP_ACTION_END;
}

Pb__SweepAction wheel_update(struct wheel *wheel, const struct sample *raw)
{
	motion_prepare(&wheel->motion, raw);

	const double step_mm = count_ticks(wheel, raw);

	wheel->rolled_mm += step_mm;
	if (wheel->settings.method == METHOD_DEFAULT) {
		follow(wheel, step_mm);
	} else {
		spine_paper_update(&wheel->paper, &wheel->motion.sample, wheel->motion.step.dt_s,
		                   step_mm);
		wheel->point_mm = wheel->paper.point_mm;
	}
	if (wheel->sweeping)
		keep(wheel, step_mm);
	if (wheel->sweeping && wheel->sweep.count == wheel->sweep.capacity) {
		end(wheel);
		return SWEEP_ACTION_END;
	}
	return follow_button(wheel, raw->buttons & 1);
}
