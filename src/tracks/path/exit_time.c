/* When a particle first leaves the domain, placed within its step by linear interpolation. */
#include <math.h>
#include <string.h>

#include "tracks/path/measure.h"

/* How far `from` was inside the edge that `to` has reached; infinite if it has reached neither. */
static double margin(double from, double to, double low, double high)
{
    return to <= low ? from - low : to >= high ? high - from : INFINITY;
}

void measure_exit_time(const path_moment *now, path_memory *memory)
{
    const particle_batch *particles = now->particles;
    const box edges = now->field->domain;
    batch_pairs *last = &memory->last_place;
    double *times = memory->values[PATH_EXIT_TIME];
    for (size_t i = 0; i < particles->count; i++) {
        if (now->done == 0)
            times[i] = NAN;
        else if (particles->farthest[i] > 0 && isnan(times[i])) {
            double inside = fmin(margin(last->x[i], particles->x[i], edges.west, edges.east),
                                 margin(last->y[i], particles->y[i], edges.south, edges.north));
            double overshoot = particles->farthest[i] / (inside + particles->farthest[i]);
            times[i] = ((double)now->done - overshoot) * fabs(now->step);
        }
    }
    memcpy(last->x, particles->x, sizeof last->x);
    memcpy(last->y, particles->y, sizeof last->y);
}
