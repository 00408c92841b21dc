/* Holding a velocity to its valid range, without losing real values in silence. */
#ifndef LTVE_READ_VALID_RANGE_H
#define LTVE_READ_VALID_RANGE_H

#include "read/survey.h"

/* As layer_read, but with the values that lie outside the valid range. */
ltve_status read_beyond_range(survey *found, const stored_frame *frame, node_range range,
                              double *values, ltve_error *error);

/* Of the values that are `flagged`, makes NaN those that are a fill and not a spike: they lie
 * outside the range, and are the same in the frame beside. Land is often marked in both ways. */
ltve_status valid_range_clear_fills(survey *found, size_t frame, int direction, node_range range,
                                    const uint8_t *flagged, double *values, ltve_error *error);

/* Makes the values outside the range NaN. If any could be a velocity, their whole frame is judged,
 * and the failure is that the range removes more than a trace of it. Threads may call it at once.
 */
ltve_status valid_range_apply(survey *found, const stored_frame *frame, double *values,
                              size_t count, ltve_error *error);

#endif
