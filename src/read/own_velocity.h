/* What ltve's own velocity.nc passes on, so that going through it changes no result. */
#ifndef LTVE_READ_OWN_VELOCITY_H
#define LTVE_READ_OWN_VELOCITY_H

#include "read/survey.h"

/* Its margin of frames must not change the default dates, nor its finer grid the step, and what was
 * mended stays so. `is_own` tells whether the data is such a file. */
ltve_status own_velocity_inherit(survey *found, const settings *options, currents *data,
                                 bool *is_own, ltve_error *error);

/* The `read_lacks` of such data. */
ltve_status own_velocity_lacks(survey *found, size_t frame, node_range range, uint8_t *lacks,
                               ltve_error *error);

#endif
