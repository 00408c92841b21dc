/* Frames of a model's grid, as `currents` and `model_grid` promise them. */
#ifndef LTVE_READ_NATIVE_READING_H
#define LTVE_READ_NATIVE_READING_H

#include "read/survey.h"

/* One component at its own points. */
ltve_status native_read_component(survey *found, size_t frame, int direction, node_range range,
                                  double *values, ltve_error *error);

/* Both at the nodes, each as the mean of its points round them, and not turned. That is enough to
 * sum a frame up. */
ltve_status native_read_means(survey *found, size_t frame, node_range range, double *u, double *v,
                              ltve_error *error);

#endif
