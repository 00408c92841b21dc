/* The symmetric Hausdorff distance between two sets of samples, exact.
 *
 * A point matters only if no point of the other curve is within the largest distance found so far,
 * so a search ends at the first one that is. Only a new record costs a whole scan. Records are kept
 * rare by trying the likeliest point first, and then the curve from coarse to fine. */
#include <math.h>

#include "diagnose/pair_lanes.h"

enum { FIRST_RUN = 2, COARSEST_PARTS = 6, REFINEMENT = 4 };

typedef struct {
    curve_lanes from, to;
    size_t samples;
    double *nearest; /* [sample][lane]: the least distance known from each point of `from` */
} direction;

INLINE vec nearest_among(point_lanes point, curve_lanes to, size_t first, size_t end, vec nearest)
{
    for (; first + 2 <= end; first += 2)
        nearest = vec_min(
            vec_min(squared_distance(point, to, first), squared_distance(point, to, first + 1)),
            nearest);
    return first < end ? vec_min(squared_distance(point, to, first), nearest) : nearest;
}

/* The exact distance from one sample in each lane. */
INLINE vec scan_from(direction way, vec_indices chosen)
{
    double gathered[AXES * LANES] = {0};
    UNROLLED for (size_t lane = 0; lane < LANES;
                  lane++) UNROLLED for (size_t axis = 0; axis < way.from.axes;
                                        axis++) gathered[axis * LANES + lane] =
        way.from.shifts[(vec_index(&chosen, lane) * way.from.axes + axis) * way.from.pitch + lane];
    point_lanes point = point_at((curve_lanes){gathered, way.from.axes, LANES}, 0);
    vec nearest = nearest_among(point, way.to, 0, way.samples, vec_all(INFINITY));
    UNROLLED for (size_t lane = 0; lane < LANES; lane++)
        way.nearest[vec_index(&chosen, lane) * LANES + lane] = nearest[lane];
    return nearest;
}

/* Searches outward from the same time, for every `stride`th sample. */
INLINE vec sweep(direction way, size_t stride, vec largest)
{
    for (size_t back = 0; back < way.samples; back += stride) {
        size_t sample = way.samples - 1 - back, low = sample, high = sample + 1;
        vec nearest = vec_load(way.nearest + sample * LANES);
        if (!vec_lanes_less(largest, nearest))
            continue;
        point_lanes point = point_at(way.from, sample);
        for (size_t run = FIRST_RUN;
             (low > 0 || high < way.samples) && vec_lanes_less(largest, nearest); run *= 2) {
            size_t lower = low - smaller_size(run, low),
                   higher = smaller_size(high + run, way.samples);
            nearest = nearest_among(point, way.to, high, higher,
                                    nearest_among(point, way.to, lower, low, nearest));
            low = lower;
            high = higher;
        }
        vec_store(way.nearest + sample * LANES, nearest);
        largest = vec_max(largest, nearest);
    }
    return largest;
}

INLINE point_lanes copy_point(curve_lanes curve, size_t sample, double *copy)
{
    point_lanes point = point_at(curve, sample);
    UNROLLED for (size_t axis = 0; axis < curve.axes; axis++)
        vec_store(copy + (sample * curve.axes + axis) * LANES, point.along[axis]);
    return point;
}

/* The curves are searched many times over, so they are first copied close together. */
INLINE vec hausdorff(curve_lanes a, curve_lanes b, size_t samples, vec enough, double *workspace)
{
    double *copy_of_a = workspace + 2 * samples * LANES,
           *copy_of_b = copy_of_a + samples * a.axes * LANES;
    const curve_lanes first = {copy_of_a, a.axes, LANES}, second = {copy_of_b, b.axes, LANES};
    const direction ways[] = {{first, second, samples, workspace},
                              {second, first, samples, workspace + samples * LANES}};
    vec widest = vec_all(0), widest_sample = vec_all(0), index = vec_all(0);
    for (size_t sample = 0; sample < samples; sample++, index += 1) {
        copy_point(b, sample, copy_of_b);
        vec apart = squared_distance(copy_point(a, sample, copy_of_a), second, sample);
        vec_store(ways[0].nearest + sample * LANES, apart);
        vec_store(ways[1].nearest + sample * LANES, apart);
        widest_sample = vec_if_less(widest, apart, index, widest_sample);
        widest = vec_max(apart, widest);
    }
    vec largest = enough;
    if (!vec_lanes_less(largest, widest))
        return largest;
    UNROLLED for (size_t way = 0; way < 2; way++) largest =
        vec_max(largest, scan_from(ways[way], (vec_indices){widest_sample + ROUNDING_SHIFT}));
    for (size_t stride = samples / COARSEST_PARTS + 1; vec_lanes_less(largest, widest);
         stride = (stride + REFINEMENT - 1) / REFINEMENT) {
        largest = sweep(ways[1], stride, sweep(ways[0], stride, largest));
        if (stride == 1)
            break;
    }
    return largest;
}

void KERNEL(score_hausdorff)(const seed_pairs *pairs, double *scores)
{
    score_with_metric(hausdorff, pairs, scores);
}
