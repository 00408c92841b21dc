/* The Lagrangian-averaged vorticity deviation, and the mean of vorticity itself, whose sign tells
 * which way an eddy turns. */
#include "compute/vector.h"
#include "tracks/path/measure.h"

void KERNEL(measure_lavd)(const path_moment *now, path_memory *memory)
{
    double *lavd = memory->values[PATH_LAVD], *mean = memory->values[PATH_VORTICITY];
    const double weight = now->weight, background = now->mean_vorticity;
    for (size_t i = 0, count = now->particles->count; i < count; i += LANES) {
        vec vorticity = vec_load(now->gradient->vorticity + i), deviation = vorticity - background;
        vec_store(lavd + i, vec_load(lavd + i) + vec_max(deviation, -deviation) * weight);
        vec_store(mean + i, vec_load(mean + i) + vorticity * weight);
    }
}
