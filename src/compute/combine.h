/* Weighted sums of arrays: the one operation behind fitting and slicing splines. */
#ifndef LTVE_COMPUTE_COMBINE_H
#define LTVE_COMPUTE_COMBINE_H

#include "compute/level.h"

typedef struct {
    size_t count; /* at least 1 */
    const double *weights;
    const double *const *arrays;
} weighted_arrays;

/* sum[i] = the total of weights[t] * arrays[t][offset + i]; `length` is padded to lanes. */
typedef void combine_kernel(const weighted_arrays *terms, size_t offset, size_t length,
                            double *sum);
DECLARE_KERNEL(combine_kernel, combine);

#endif
