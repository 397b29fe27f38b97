#pragma once

#include <stdbool.h>

typedef void fit_model(const void *data, const double *parameters, double *residuals);

/* Levenberg-Marquardt from the parameters given. False if it did not end on finite ones. */
bool fit_least_squares(fit_model *model, const void *data, double *parameters, int parameter_count,
                       int residual_count);
