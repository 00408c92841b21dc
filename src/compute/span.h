/* The least box round some points. */
#ifndef LTVE_COMPUTE_SPAN_H
#define LTVE_COMPUTE_SPAN_H

#include "base/coordinates.h"
#include "compute/level.h"

/* Widens `span` to hold the points, whose count is padded to lanes. NaN is passed over. */
typedef void span_kernel(const double *x, const double *y, size_t count, box *span);
DECLARE_KERNEL(span_kernel, widen_span);

#define EMPTY_SPAN ((box){INFINITY, -INFINITY, INFINITY, -INFINITY})

static inline box span_with(simd_level level, box span, const double *x, const double *y,
                            size_t count)
{
    static span_kernel *const widen[] = {KERNEL_VARIANTS(widen_span)};
    widen[level](x, y, count, &span);
    return span;
}

#endif
