/* The discrete Frechet distance of Eiter and Mannila, exact.
 *
 * Coupling equal times gives an upper bound, and the end points a lower one. The usual table is
 * then filled only where some lane can still beat its upper bound. Neighbouring trajectories keep
 * pace with each other, so that is a narrow band along the diagonal. */
#include <math.h>

#include "diagnose/pair_lanes.h"

/* The least cost of a coupling, in the lanes where that is below `bound`; elsewhere no less. */
INLINE vec cheapest_below(curve_lanes a, curve_lanes b, size_t samples, vec bound, double *costs)
{
    const vec unreachable = vec_all(INFINITY);
    size_t first = 0, end = 0; /* the live cells of the previous row, which `costs` holds */
    for (size_t row = 0; row < samples; row++) {
        point_lanes point = point_at(a, row);
        vec left = unreachable, diagonal = row ? unreachable : vec_all(0);
        size_t column = first;
        for (; column < end; column++) {
            vec above = vec_load(costs + column * LANES);
            left = vec_max(squared_distance(point, b, column),
                           vec_min(vec_min(above, diagonal), left));
            vec_store(costs + column * LANES, left);
            diagonal = above;
        }
        for (left = vec_min(left, diagonal); column < samples && vec_lanes_less(left, bound);
             column++) {
            left = vec_max(squared_distance(point, b, column), left);
            vec_store(costs + column * LANES, left);
        }
        end = column;
        while (first < end && !vec_lanes_less(vec_load(costs + first * LANES), bound))
            first++;
        if (first == end)
            return unreachable;
        while (!vec_lanes_less(vec_load(costs + (end - 1) * LANES), bound))
            end--;
    }
    return end == samples ? vec_load(costs + (samples - 1) * LANES) : unreachable;
}

INLINE vec frechet(curve_lanes a, curve_lanes b, size_t samples, vec counted, double *workspace)
{
    const vec zero = vec_all(0);
    vec upper = zero, at_end = zero;
    for (size_t sample = 0; sample < samples; sample++) {
        at_end = squared_distance(point_at(a, sample), b, sample);
        upper = vec_max(upper, at_end);
    }
    vec bound = vec_if_less(zero, counted, vec_if_less(at_end, upper, upper, zero), zero);
    if (!vec_lanes_less(zero, bound))
        return upper;
    return vec_min(upper, cheapest_below(a, b, samples, bound, workspace));
}

void KERNEL(score_frechet)(const seed_pairs *pairs, double *scores)
{
    score_with_metric(frechet, pairs, scores);
}
