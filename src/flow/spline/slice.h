/* The gridded spline at one time. Particles advance in lock step, so the time axis collapses once
 * per stage time, and only over the patches that a thread's particles are in. */
#ifndef LTVE_FLOW_SPLINE_SLICE_H
#define LTVE_FLOW_SPLINE_SLICE_H

#include "flow/spline/gridded.h"

/* Gives coefficients at `time`, as [row][the plane's pitch], that are valid for `cells`. */
ltve_status slice_covering(const gridded_flow *field, void **scratch, double time,
                           const cell_box *cells, const void **coefficients, ltve_error *error);
void slices_release(void *scratch);

/* A patch of a slice as the weighted sum of four in a block. Distances are in bytes. */
typedef struct {
    const double *weights;
    const char *from;
    size_t from_pitch, between_planes;
    char *to;
    size_t to_pitch;
} patch_sum;

typedef void patch_kernel(const patch_sum *sum);
DECLARE_KERNEL(patch_kernel, sum_double_patch);
DECLARE_KERNEL(patch_kernel, sum_single_patch);

#endif
