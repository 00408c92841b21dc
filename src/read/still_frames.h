/* Frames that hold only zeros: water at rest, or a frame that was lost. The caller holds the netCDF
 * lock. */
#ifndef LTVE_READ_STILL_FRAMES_H
#define LTVE_READ_STILL_FRAMES_H

#include "read/survey.h"

#define NO_FRAME SIZE_MAX

/* Fills [2][nodes] with u and v, NaN in both where either is missing, and exactly 0 where the
 * packing has nothing nearer to it. */
ltve_status vectors_probe(survey *found, size_t frame, const probe *sample, double *values,
                          ltve_error *error);

/* The nearest frame in which anything moves, after `frame` or before it; or NO_FRAME. */
ltve_status frame_find_moving(survey *found, size_t frame, bool after, size_t *moving,
                              ltve_error *error);

ltve_status frame_judge(survey *found, size_t frame, frame_kind *kind, ltve_error *error);

#endif
