#include "daemon/core/motion/motion.h"

/* By then the bias is the mean of enough samples. */
#define REST_TO_LEARN_S 5.0

void motion_init(struct motion *motion, const struct calibration *calibration, bool use_mag)
{
	*motion = (struct motion){ .use_mag = use_mag, .learnt = calibration->thermal };
	corrector_init(&motion->corrector, calibration);
	fusion_init(&motion->fusion);
	motion->fusion.bias_calibrated =
		calibration->done[CALIBRATION_GYRO] || motion->corrector.curve.known;
}

void motion_prepare(struct motion *motion, const struct sample *raw)
{
	struct sample *sample = &motion->sample;

	motion->step = timing_step(&motion->timing, raw->t_s);
	*sample = *raw;
	sample->t_s = motion->step.t_s;
	if (!motion->use_mag)
		sample->mag_ut = VEC3_MISSING;
	corrector_apply(&motion->corrector, sample, motion->step.dt_s);
	if (motion->step.gap || !vec3_within(sample->gyro_rads, GYRO_MAX_RADS))
		sample->quality |= QUALITY_GAP;
}

static void learn_temperature(struct motion *motion)
{
	const struct corrector *corrector = &motion->corrector;
	const struct vec3 bias_rads = corrector_raw_rate(corrector, motion->fusion.rest.bias_rads);

	if (motion->learnt_s == 0 && corrector->curve.known &&
	    corrector->temp_c >= corrector->curve.low_c &&
	    corrector->temp_c <= corrector->curve.high_c)
		motion->power_up_rads =
			vec3_sub(bias_rads, thermal_bias(&corrector->curve, corrector->temp_c));
	thermal_learn(&motion->learnt, corrector->temp_c,
	              vec3_sub(bias_rads, motion->power_up_rads), motion->step.dt_s);
	motion->learnt_s += motion->step.dt_s;
}

void motion_fuse(struct motion *motion)
{
	fusion_update(&motion->fusion, &motion->sample, &motion->step);
	if (fusion_is_settling(&motion->fusion))
		motion->sample.quality |= QUALITY_SETTLING;
	if (motion->fusion.rest.still_s > REST_TO_LEARN_S && !isnan(motion->corrector.temp_c))
		learn_temperature(motion);
}
