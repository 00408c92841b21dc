#include "compute/combine.h"

#include "compute/floats.h"

enum { INDEPENDENT_SUMS = 8 }; /* enough to hide the latency of a multiply-add */

INLINE void combine_vectors(bool single, const weighted_arrays *terms, size_t offset,
                            size_t vectors, char *sum)
{
    vec totals[INDEPENDENT_SUMS] = {{0}};
    for (size_t term = 0; term < terms->count; term++) {
        vec weight = either_all(single, terms->weights[term]);
        const char *array = (const char *)terms->arrays[term] + offset;
        UNROLLED for (size_t i = 0; i < vectors; i++) totals[i] =
            either_fma(single, weight, array + i * sizeof(vec), totals[i]);
    }
    UNROLLED for (size_t i = 0; i < vectors; i++)
        memcpy(sum + i * sizeof(vec), &totals[i], sizeof(vec));
}

INLINE void combine(bool single, const weighted_arrays *terms, size_t offset, size_t size,
                    char *sum)
{
    const size_t stride = INDEPENDENT_SUMS * sizeof(vec);
    size_t i = 0;
    for (; i + stride <= size; i += stride)
        combine_vectors(single, terms, offset + i, INDEPENDENT_SUMS, sum + i);
    for (; i < size; i += WIDEST_LANES * sizeof(double))
        combine_vectors(single, terms, offset + i, WIDEST_LANES / LANES, sum + i);
}

void KERNEL(combine_doubles)(const weighted_arrays *terms, size_t offset, size_t size, void *sum)
{
    combine(false, terms, offset, size, sum);
}

void KERNEL(combine_floats)(const weighted_arrays *terms, size_t offset, size_t size, void *sum)
{
    combine(true, terms, offset, size, sum);
}
