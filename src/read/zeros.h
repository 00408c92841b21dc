/* Vectors that are exactly zero, which may be still water, land, or a frame that was lost. Nothing
 * is judged until a zero is met, and then on the survey's probe. */
#ifndef LTVE_READ_ZEROS_H
#define LTVE_READ_ZEROS_H

#include "read/survey.h"

/* Makes u and v NaN where their zeros stand for no water. Threads may call it at once. */
ltve_status zeros_apply(survey *found, size_t frame, node_range range, double *u, double *v,
                        ltve_error *error);

/* For one component of a model's grid, whose land is known: only a lost frame is made NaN. */
ltve_status zeros_apply_to_component(survey *found, size_t frame, int direction, double *values,
                                     size_t count, ltve_error *error);

#endif
