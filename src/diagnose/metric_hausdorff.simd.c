/* The symmetric Hausdorff distance between two sets of samples, exact.
 *
 * A point matters only if no point of the other curve is within the largest distance found so far.
 * The search for one starts where the previous point found its own, and works outward. */
#include <math.h>

#include "diagnose/pair_lanes.h"

INLINE vec farthest_from(curve_lanes from, curve_lanes to, size_t samples, vec largest,
                         const double *at_equal_times)
{
    for (size_t sample = samples; sample-- > 0;) {
        vec nearest = vec_load(at_equal_times + sample * LANES);
        if (!vec_lanes_less(largest, nearest))
            continue;
        point_lanes point = point_at(from, sample);
        for (size_t lag = 1; lag < samples && vec_lanes_less(largest, nearest); lag++) {
            if (lag <= sample)
                nearest = vec_min(nearest, squared_distance(point, to, sample - lag));
            if (sample + lag < samples)
                nearest = vec_min(nearest, squared_distance(point, to, sample + lag));
        }
        largest = vec_max(largest, nearest);
    }
    return largest;
}

INLINE vec hausdorff(curve_lanes a, curve_lanes b, size_t samples, vec counted, double *workspace)
{
    for (size_t sample = 0; sample < samples; sample++)
        vec_store(workspace + sample * LANES, squared_distance(point_at(a, sample), b, sample));
    vec largest = vec_if_less(vec_all(0), counted, vec_all(0), vec_all(INFINITY));
    largest = farthest_from(a, b, samples, largest, workspace);
    return farthest_from(b, a, samples, largest, workspace);
}

void KERNEL(score_hausdorff)(const seed_pairs *pairs, double *scores)
{
    score_with_metric(hausdorff, pairs, scores);
}
