/* Gaussian smoothing that is round on the ground, whatever the shape of the cells. */
#ifndef LTVE_LINES_SMOOTH_H
#define LTVE_LINES_SMOOTH_H

#include "lines/field.h"

/* `sigma` is a length, and may be 0. Missing values carry no weight, and stay missing. */
ltve_status smooth_field(const mesh_field *field, double sigma, double *smoothed,
                         ltve_error *error);

#endif
