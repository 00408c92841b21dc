#include "compute/combine.h"

#include "compute/vector.h"

enum { INDEPENDENT_SUMS = 8 }; /* enough to hide the latency of a multiply-add */

INLINE void combine_vectors(const weighted_arrays *terms, size_t offset, size_t vectors,
                            double *sum)
{
    vec totals[INDEPENDENT_SUMS] = {{0}};
    for (size_t term = 0; term < terms->count; term++) {
        vec weight = vec_all(terms->weights[term]);
        const double *array = terms->arrays[term] + offset;
        UNROLLED for (size_t i = 0; i < vectors; i++) totals[i] =
            vec_fma(weight, vec_load(array + i * LANES), totals[i]);
    }
    UNROLLED for (size_t i = 0; i < vectors; i++) vec_store(sum + i * LANES, totals[i]);
}

void KERNEL(combine)(const weighted_arrays *terms, size_t offset, size_t length, double *sum)
{
    const size_t stride = (size_t)INDEPENDENT_SUMS * LANES;
    size_t i = 0;
    for (; i + stride <= length; i += stride)
        combine_vectors(terms, offset + i, INDEPENDENT_SUMS, sum + i);
    for (; i < length; i += WIDEST_LANES)
        combine_vectors(terms, offset + i, WIDEST_LANES / LANES, sum + i);
}
