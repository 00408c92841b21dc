#include "flow/spline/slice.h"

#include "compute/floats.h"

INLINE void sum_patch(bool single, const patch_sum sum)
{
    const size_t size = 2 * (size_t)PATCH_COLUMNS * (single ? sizeof(float) : sizeof(double));
    vec weights[4];
    UNROLLED for (size_t term = 0; term < 4; term++) weights[term] =
        either_all(single, sum.weights[term]);
    for (size_t row = 0; row < PATCH_ROWS; row++)
        UNROLLED for (size_t i = 0; i < size; i += sizeof(vec))
        {
            const char *from = sum.from + row * sum.from_pitch + i;
            vec total = {0};
            UNROLLED for (size_t term = 0; term < 4; term++) total =
                either_fma(single, weights[term], from + term * sum.between_planes, total);
            memcpy(sum.to + row * sum.to_pitch + i, &total, sizeof total);
        }
}

void KERNEL(sum_double_patch)(const patch_sum *sum)
{
    sum_patch(false, *sum);
}

void KERNEL(sum_single_patch)(const patch_sum *sum)
{
    sum_patch(true, *sum);
}
