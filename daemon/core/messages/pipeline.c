#include "daemon/core/messages/pipeline.h"

#include "daemon/core/messages/screen.h"

static Pb__Filter *filter_new(struct arena *arena, const struct motion *motion)
{
	const struct fusion *fusion = &motion->fusion;
	const struct drift *drift = &fusion->drift;
	Pb__Filter *filter = ARENA_NEW(arena, filter);

	filter->pose = quaternion_new(arena, fusion->calm);
	filter->gyro_bias_rads = vector_new(arena, drift->gyro_bias_rads);
	filter->accel_bias_ms2 = vector_new(arena, drift->accel_bias_ms2);
	filter->gyro_matrix = arena_array(arena, 3, sizeof(void *));
	for (int row = 0; row < 3; row++)
		filter->gyro_matrix[filter->n_gyro_matrix++] =
			vector_new(arena, drift->gyro_matrix[row]);
	filter->variances = arena_array(arena, DRIFT_STATES, sizeof(double));
	for (int i = 0; i < DRIFT_STATES; i++)
		filter->variances[filter->n_variances++] = drift->covariance[i][i];
	if (fusion->rest.known) {
		filter->rest_bias_rads = vector_new(arena, fusion->rest.bias_rads);
		filter->rest_variance_rads2 = vector_new(arena, fusion->rest.variance_rads2);
		filter->rest_s = fusion->rest.learnt_s;
		filter->rest_doubt_rads = fusion->rest.doubt_rads;
	}
	filter->was_quiet = fusion->was_quiet;
	filter->north_rad = fusion->compass.heading_rad - fusion->compass.drift_rad;
	filter->field_level_ut = fusion->compass.usual.level_ut;
	filter->field_up_ut = fusion->compass.usual.up_ut;
	filter->field_seen_s = fusion->compass.usual.seen_s;
	filter->temp_c = motion->corrector.temp_c;
	return filter;
}

static void filter_start(const Pb__Filter *filter, struct motion *motion)
{
	struct fusion *fusion = &motion->fusion;
	struct drift *drift = &fusion->drift;

	fusion_resume(fusion, quaternion_value(filter->pose), filter->north_rad);
	drift->gyro_bias_rads = vector_value(filter->gyro_bias_rads);
	drift->accel_bias_ms2 = vector_value(filter->accel_bias_ms2);
	for (size_t row = 0; row < 3 && row < filter->n_gyro_matrix; row++)
		drift->gyro_matrix[row] = vector_value(filter->gyro_matrix[row]);
	for (size_t i = 0; i < DRIFT_STATES && i < filter->n_variances; i++)
		drift->covariance[i][i] = filter->variances[i];
	if (filter->rest_bias_rads) {
		rest_assume(&fusion->rest, vector_value(filter->rest_bias_rads),
		            filter->rest_doubt_rads);
		rest_set_noise(&fusion->rest, vector_value(filter->rest_variance_rads2));
		fusion->rest.learnt_s = filter->rest_s;
	}
	fusion->was_quiet = filter->was_quiet;
	fusion->compass.usual = (struct compass_field){ filter->field_level_ut, filter->field_up_ut,
		                                        filter->field_seen_s };
	motion->corrector.temp_c = filter->temp_c;
}

static Pb__Pipeline *pipeline_new(struct arena *arena, const struct motion *motion,
                                  enum method method, bool simulated)
{
	Pb__Pipeline *pipeline = ARENA_NEW(arena, pipeline);

	pipeline->calibration = calibration_new(arena, &motion->corrector.calibration, simulated);
	pipeline->paper_method = method == METHOD_PAPER;
	pipeline->use_magnetometer = motion->use_mag;
	if (method == METHOD_DEFAULT && !fusion_is_levelling(&motion->fusion))
		pipeline->filter = filter_new(arena, motion);
	return pipeline;
}

Pb__Pipeline *pipeline_of_head(struct arena *arena, const struct head *head, bool simulated)
{
	Pb__Pipeline *pipeline =
		pipeline_new(arena, &head->motion, head->settings.method, simulated);

	pipeline->screen = screen_fit_new(arena, &head->screen);
	pipeline->sensor_from_patient = quaternion_new(arena, head->sensor_from_patient);
	pipeline->world_from_neutral = quaternion_new(arena, head->world_from_neutral);
	return pipeline;
}

Pb__Pipeline *pipeline_of_wheel(struct arena *arena, const struct wheel *wheel, bool simulated)
{
	const struct wheel_geometry *geometry = &wheel->settings.geometry;
	Pb__Pipeline *pipeline =
		pipeline_new(arena, &wheel->motion, wheel->settings.method, simulated);

	pipeline->wheel = ARENA_NEW(arena, wheel_geometry);
	pipeline->wheel->diameter_mm = geometry->diameter_mm;
	pipeline->wheel->ticks_per_turn = geometry->ticks_per_turn;
	pipeline->wheel->wheelbase_mm = geometry->wheelbase_mm;
	pipeline->wheel->tread_radius_mm = geometry->tread_radius_mm;
	pipeline->wheel->imu_behind_mm = geometry->imu_behind_mm;
	pipeline->wheel->imu_above_mm = geometry->imu_above_mm;
	return pipeline;
}

static void carry_on(const Pb__Pipeline *pipeline, const struct motion *before,
                     struct motion *motion)
{
	motion->learnt = before->learnt;
	motion->learnt_s = before->learnt_s;
	motion->power_up_rads = before->power_up_rads;
	if (pipeline->filter)
		filter_start(pipeline->filter, motion);
}

bool pipeline_start_head(const Pb__Pipeline *pipeline, struct head *head, struct problem *problem)
{
	const struct motion before = head->motion;
	const unsigned lost = head->lost;
	struct calibration calibration;
	struct screen screen;

	if (!pipeline->calibration || !screen_fit_value(pipeline->screen, &screen))
		return problem_set(problem, "the head sensor's calibration is incomplete");
	if (!calibration_value(pipeline->calibration, &calibration, problem))
		return false;
	head_init(head,
	          &(struct head_settings){ pipeline->paper_method ? METHOD_PAPER : METHOD_DEFAULT,
	                                   pipeline->use_magnetometer, screen.distance_mm },
	          &calibration);
	carry_on(pipeline, &before, &head->motion);
	head->screen = screen;
	head->centred = pipeline->filter != NULL;
	head->lost = lost;
	head->sensor_from_patient = quaternion_value(pipeline->sensor_from_patient);
	head->world_from_neutral = quaternion_value(pipeline->world_from_neutral);
	head->pose = fusion_calm_orientation(&head->motion.fusion);
	return true;
}

bool pipeline_start_wheel(const Pb__Pipeline *pipeline, struct wheel *wheel,
                          struct problem *problem)
{
	const Pb__WheelGeometry *size = pipeline->wheel;
	const struct motion before = wheel->motion;
	struct calibration calibration;

	if (!pipeline->calibration || !size)
		return problem_set(problem, "the wheel's calibration is incomplete");
	if (!calibration_value(pipeline->calibration, &calibration, problem))
		return false;
	wheel_init(wheel,
	           &(struct wheel_settings){ pipeline->paper_method ? METHOD_PAPER : METHOD_DEFAULT,
	                                     { size->diameter_mm, size->ticks_per_turn,
	                                       size->wheelbase_mm, size->tread_radius_mm,
	                                       size->imu_behind_mm, size->imu_above_mm } },
	           &calibration, &wheel->sweep);
	carry_on(pipeline, &before, &wheel->motion);
	/* A button that is already down starts nothing. */
	wheel->pressed = true;
	return true;
}
