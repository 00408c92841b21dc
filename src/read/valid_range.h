/* Holding a velocity to its valid range, without losing real values in silence. */
#ifndef LTVE_READ_VALID_RANGE_H
#define LTVE_READ_VALID_RANGE_H

#include "read/survey.h"

/* As layer_read, but with the values that lie outside the valid range. */
ltve_status read_beyond_range(survey *found, const stored_frame *frame, node_range range,
                              double *values, ltve_error *error);

/* Makes those values NaN. If any could be a velocity, their whole frame is judged, and the failure
 * is that the range removes more than a trace of it. Threads may call it at once. */
ltve_status valid_range_apply(survey *found, const stored_frame *frame, double *values,
                              size_t count, ltve_error *error);

#endif
