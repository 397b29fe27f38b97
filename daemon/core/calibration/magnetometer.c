#include "daemon/core/calibration/kind.h"

#define PATIENCE_S 300.0
#define COVERAGE_MIN 0.7
#define SPREAD_MAX 0.03
/* The Earth's field is 22 to 67 uT, and buildings bend it. */
#define FIELD_MIN_UT 10.0
#define FIELD_MAX_UT 150.0

enum {
	POINTS_ENOUGH = 400,
	POINTS_PER_CHECK = 20
};

static bool check(struct procedure *procedure, struct problem *problem)
{
	return procedure->input.has_mag || problem_set(problem, "this device has no magnetometer");
}

static void instruct(struct procedure *procedure)
{
	procedure_say(procedure, "Turn the device slowly every way, as if painting the inside of a "
	                         "ball, away from iron and magnets.");
	procedure->cue = (struct cue){ CUE_TUMBLE };
}

static void stop(struct procedure *procedure)
{
	struct calibration *calibration = &procedure->calibration;
	struct ellipsoid fit;

	if (!ellipsoid_fit(&procedure->own.cloud, &fit)) {
		procedure_refuse(procedure, "the device was not turned about every axis");
	} else if (fit.coverage < COVERAGE_MIN) {
		procedure_refuse(
			procedure,
			"the turns covered %.0f %% of all directions, and %.0f %% are needed",
			100 * fit.coverage, 100 * COVERAGE_MIN);
	} else if (fit.spread > SPREAD_MAX) {
		procedure_refuse(
			procedure,
			"the field's strength varied by %.1f %%; move away from iron and magnets",
			100 * fit.spread);
	} else if (fit.field_ut < FIELD_MIN_UT || fit.field_ut > FIELD_MAX_UT) {
		procedure_refuse(procedure, "a field of %.0f uT is not the Earth's", fit.field_ut);
	} else {
		calibration->mag_offset_ut = fit.centre_ut;
		for (int row = 0; row < 3; row++)
			calibration->mag_matrix[row] = fit.matrix[row];
		procedure_accept(procedure,
		                 "The field is %.1f uT with a spread of %.2f %%, over %.0f %% of "
		                 "all directions.",
		                 fit.field_ut, 100 * fit.spread, 100 * fit.coverage);
	}
}

static void measure(struct procedure *procedure, const struct sample *raw, struct quat pose,
                    double dt_s)
{
	struct cloud *cloud = &procedure->own.cloud;
	const size_t count = cloud->count;
	struct ellipsoid sphere;

	(void)pose;
	(void)dt_s;
	if (vec3_within(raw->mag_ut, MAG_MAX_UT) && !vec3_within(raw->mag_ut, 0))
		cloud_add(cloud, raw->mag_ut);
	if (cloud->count != count && cloud->count % POINTS_PER_CHECK == 0 &&
	    ellipsoid_fit_sphere(cloud, &sphere))
		procedure->progress =
			sphere.coverage * fmin((double)cloud->count / POINTS_ENOUGH, 1);
	if (procedure->progress >= 1 || procedure->elapsed_s > PATIENCE_S)
		stop(procedure);
}

const struct procedure_kind mag_kind = {
	.part = CALIBRATION_MAG,
	.steps = 1,
	.unattended = true,
	.check = check,
	.instruct = instruct,
	.measure = measure,
	.stop = stop,
};
