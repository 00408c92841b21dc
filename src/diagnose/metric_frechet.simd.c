/* The discrete Frechet distance of Eiter and Mannila, exact.
 *
 * Coupling equal times gives an upper bound, and the end points a lower one. The usual table is
 * then filled only where some lane can still beat its upper bound. Neighbouring trajectories keep
 * pace with each other, so that is a narrow band along the diagonal.
 *
 * Trajectories part as time goes on, so the table is filled from their ends backward. A coupling
 * that is back on the diagonal can follow it to the start, which lowers the bound, and soon nothing
 * can beat that. */
#include <math.h>

#include "diagnose/pair_lanes.h"

/* The least cost of a coupling, in the lanes where that is below `bound`; elsewhere `bound`.
 * widest[i] is the largest distance at equal times up to sample i. Rows and columns count back from
 * the last sample. */
INLINE vec cheapest_below(curve_lanes a, curve_lanes b, size_t samples, vec bound,
                          const double *widest, double *costs)
{
    const vec unreachable = vec_all(INFINITY);
    const size_t last = samples - 1;
    size_t first = 0, end = 0; /* the live cells of the previous row, which `costs` holds */
    for (size_t row = 0; row < samples; row++) {
        point_lanes point = point_at(a, last - row);
        vec left = unreachable, diagonal = row ? unreachable : vec_all(0);
        size_t column = first;
        for (; column < end; column++) {
            vec above = vec_load(costs + column * LANES);
            left = vec_max(squared_distance(point, b, last - column),
                           vec_min(vec_min(above, diagonal), left));
            vec_store(costs + column * LANES, left);
            diagonal = above;
        }
        for (left = vec_min(left, diagonal); column < samples && vec_lanes_less(left, bound);
             column++) {
            left = vec_max(squared_distance(point, b, last - column), left);
            vec_store(costs + column * LANES, left);
        }
        end = column;
        if (row >= first && row < end)
            bound = vec_min(bound, vec_max(vec_load(costs + row * LANES),
                                           vec_load(widest + (last - row) * LANES)));
        while (first < end && !vec_lanes_less(vec_load(costs + first * LANES), bound))
            first++;
        if (first == end)
            break;
        while (!vec_lanes_less(vec_load(costs + (end - 1) * LANES), bound))
            end--;
    }
    return bound;
}

INLINE vec frechet(curve_lanes a, curve_lanes b, size_t samples, vec enough, double *workspace)
{
    const vec zero = vec_all(0);
    vec upper = zero, at_end = zero;
    for (size_t sample = 0; sample < samples; sample++) {
        at_end = squared_distance(point_at(a, sample), b, sample);
        upper = vec_max(upper, at_end);
        vec_store(workspace + sample * LANES, upper);
    }
    vec bound = vec_if_less(vec_max(at_end, enough), upper, upper, zero);
    if (!vec_lanes_less(zero, bound))
        return upper;
    return vec_if_less(zero, bound,
                       cheapest_below(a, b, samples, bound, workspace, workspace + samples * LANES),
                       upper);
}

void KERNEL(score_frechet)(const seed_pairs *pairs, double *scores)
{
    score_with_metric(frechet, pairs, scores);
}
