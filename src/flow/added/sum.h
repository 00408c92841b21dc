/* Currents with other velocities added, each from its own grid and times. */
#ifndef LTVE_FLOW_ADDED_SUM_H
#define LTVE_FLOW_ADDED_SUM_H

#include "flow/spline/gridded.h"

enum { MOST_ADDED = 8 };

typedef struct {
    gridded_flow *field;
    double share;
    const char *option, *path; /* for messages */
    space_kind space;          /* of the world, where `field` may be on a chart */
    bool extended;             /* its values go on over its own land */
} added_term;

typedef struct {
    gridded_flow *currents;
    space_kind space;
    bool slip; /* otherwise what is added dies away at the currents' coast, as they do */
    added_term terms[MOST_ADDED];
    size_t count;
} velocity_sum;

void velocity_sum_close(const velocity_sum *sum);

/* The flow owns those of `sum`, which on failure are left to the caller. */
ltve_status sum_flow_open(const velocity_sum *sum, simd_level level, flow **opened,
                          ltve_error *error);

/* The longest RK4 step that the speeds, grids and frames of all the terms allow. */
double sum_default_step(const velocity_sum *sum);

#endif
