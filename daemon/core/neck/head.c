#include "daemon/core/neck/head.h"

#include "daemon/core/motion/smooth.h"

void head_init(struct head *head, const struct head_settings *settings,
               const struct calibration *calibration)
{
	*head = (struct head){ .settings = *settings, .pose = QUAT_IDENTITY };
	motion_init(&head->motion, calibration, settings->use_mag);
	screen_assume(&head->screen, settings->distance_mm);
	head->sensor_from_patient = head->world_from_neutral = QUAT_IDENTITY;
}

static void centre(struct head *head)
{
	if (head->settings.method == METHOD_PAPER && head->screen.width_mm == 0)
		neck_paper_screen(&head->paper, head->settings.distance_mm, &head->screen);
	else
		screen_recentre(&head->screen, head->pose);
	head->world_from_neutral = quat_about_z(screen_facing_rad(head->pose));
	head->sensor_from_patient = quat_mul(quat_inverse(head->pose), head->world_from_neutral);
	head->lost = 0;
}

void head_recentre(struct head *head)
{
	centre(head);
	head->centred = true;
	head->spot = screen_project(&head->screen, head->pose);
}

void head_set_screen(struct head *head, const struct screen *screen)
{
	head->screen = *screen;
	head->centred = true;
	head->lost = 0;
}

bool head_orient(struct head *head, const struct sample *raw)
{
	struct motion *motion = &head->motion;

	motion_prepare(motion, raw);
	if (head->settings.method == METHOD_DEFAULT) {
		motion_fuse(motion);
		head->orientation = fusion_orientation(&motion->fusion);
		head->pose = fusion_calm_orientation(&motion->fusion);
		return fusion_is_levelling(&motion->fusion);
	}
	neck_paper_update(&head->paper, &motion->sample, motion->step.dt_s);
	head->orientation = head->pose = neck_paper_orientation(&head->paper);
	if (head->paper.age_s >= NECK_PAPER_REST_S)
		return false;
	motion->sample.quality |= QUALITY_SETTLING;
	return true;
}

void head_update(struct head *head, const struct sample *raw)
{
	const bool levelling = head_orient(head, raw);

	if (raw->gyro_clipped)
		head->lost |= QUALITY_SATURATED;
	if (head->motion.step.broken)
		head->lost |= QUALITY_GAP;
	if (!head->centred) {
		centre(head);
		head->centred = !levelling;
	}
	head->spot = screen_project(&head->screen, head->pose);
	head->spot_quality = head->motion.sample.quality | head->lost;
}

struct quat head_from_neutral(const struct head *head)
{
	return quat_mul(quat_inverse(head->world_from_neutral),
	                quat_mul(head->pose, head->sensor_from_patient));
}

struct head_angles head_angles_of(struct quat from_neutral)
{
	const struct quat q = from_neutral;

	return (struct head_angles){
		atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y * q.y + q.z * q.z)) / RAD_PER_DEG,
		asin(clamp(2 * (q.w * q.y - q.z * q.x), -1, 1)) / RAD_PER_DEG,
		atan2(2 * (q.w * q.x + q.y * q.z), 1 - 2 * (q.x * q.x + q.y * q.y)) / RAD_PER_DEG,
	};
}
