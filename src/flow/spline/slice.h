/* The gridded spline at one time. Particles advance in lock step, so the time axis collapses once
 * per stage time, and only over the cells that a thread's particles are in. */
#ifndef LTVE_FLOW_SPLINE_SLICE_H
#define LTVE_FLOW_SPLINE_SLICE_H

#include "flow/spline/gridded.h"

/* Inclusive. On a periodic axis, columns count on past either end. */
typedef struct {
    ptrdiff_t west, east, south, north;
} cell_box;

/* A plane of coefficients at `time` that is valid for `cells`; NULL if memory has run out. */
const double *slice_covering(const gridded_flow *field, void **scratch, double time,
                             cell_box cells);
void slices_release(void *scratch);

DECLARE_KERNEL(rates_kernel, gridded_rates);
DECLARE_KERNEL(land_kernel, gridded_mark_land);

#endif
