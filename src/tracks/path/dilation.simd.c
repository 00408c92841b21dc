/* The rate of change of the logarithm of area. Divergence is integrated along the path, because a
 * determinant taken from the mesh fails on ridges. */
#include "compute/vector.h"
#include "tracks/path/measure.h"

void KERNEL(measure_dilation)(const path_moment *now, path_memory *memory)
{
    double *sums = memory->values[PATH_DILATION];
    const double weight = now->step < 0 ? -now->weight : now->weight;
    for (size_t i = 0, count = now->particles->count; i < count; i += LANES)
        vec_store(sums + i, vec_load(sums + i) + vec_load(now->gradient->divergence + i) * weight);
}
