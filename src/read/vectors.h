/* One frame's velocity, from its stored values through every check. */
#ifndef LTVE_READ_VECTORS_H
#define LTVE_READ_VECTORS_H

#include "read/survey.h"

/* As a currents' read_frame, once the survey's frames are settled. */
ltve_status vectors_read(survey *found, size_t frame, node_range range, double *u, double *v,
                         ltve_error *error);

#endif
