/* Weighted sums of arrays: the one operation behind fitting splines. */
#ifndef LTVE_COMPUTE_COMBINE_H
#define LTVE_COMPUTE_COMBINE_H

#include "compute/level.h"

typedef struct {
    size_t count; /* at least 1 */
    const double *weights;
    const void *const *arrays;
} weighted_arrays;

/* sum = the total of weights[t] * arrays[t], over `size` bytes from `offset` in each. The size is
 * a whole number of the widest vectors. */
typedef void combine_kernel(const weighted_arrays *terms, size_t offset, size_t size, void *sum);
DECLARE_KERNEL(combine_kernel, combine_doubles);
DECLARE_KERNEL(combine_kernel, combine_floats);

#endif
