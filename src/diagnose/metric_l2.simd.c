/* The normalised L2 distance: the root mean square of the distances at equal times. */
#include "diagnose/pair_lanes.h"

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is metric_lanes */
INLINE vec l2(curve_lanes a, curve_lanes b, size_t samples, vec counted, double *workspace)
{
    (void)counted;
    (void)workspace;
    vec sum = vec_all(0);
    for (size_t sample = 0; sample < samples; sample++)
        sum += squared_distance(point_at(a, sample), b, sample);
    return sum / (double)samples;
}

void KERNEL(score_l2)(const seed_pairs *pairs, double *scores)
{
    score_with_metric(l2, pairs, scores);
}
