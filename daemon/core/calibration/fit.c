#include "daemon/core/calibration/fit.h"

#include <cminpack.h>
#include <math.h>
#include <stdlib.h>

enum {
	PARAMETERS_MAX = 16,
	EVALUATIONS_MAX = 1500,
	STOP = -1
};

struct fit {
	fit_model *model;
	const void *data;
	int evaluations;
};

static int evaluate(void *context, int residual_count, int parameter_count,
                    const double *parameters, double *residuals, int purpose)
{
	struct fit *fit = context;

	(void)parameter_count;
	(void)purpose;
	fit->model(fit->data, parameters, residuals);
	for (int i = 0; i < residual_count; i++)
		if (!isfinite(residuals[i]))
			residuals[i] = 1e9;
	return ++fit->evaluations > EVALUATIONS_MAX ? STOP : 0;
}

bool fit_least_squares(fit_model *model, const void *data, double *parameters, int parameter_count,
                       int residual_count)
{
	const int work_size = residual_count * (parameter_count + 1) + 5 * parameter_count;
	double *work = calloc((size_t)work_size + (size_t)residual_count, sizeof(*work));
	struct fit fit = { model, data, 0 };
	int order[PARAMETERS_MAX];
	bool ok = work && parameter_count <= PARAMETERS_MAX &&
	          lmdif1(evaluate, &fit, residual_count, parameter_count, parameters,
	                 work + work_size, 1e-10, order, work, work_size) != 0;

	free(work);
	for (int i = 0; i < parameter_count; i++)
		ok = ok && isfinite(parameters[i]);
	return ok;
}
