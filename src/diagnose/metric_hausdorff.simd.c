/* The symmetric Hausdorff distance between two sets of samples, exact.
 *
 * A point matters only if no point of the other curve is within the largest distance found so far,
 * so a search ends at the first one that is. Only a new record costs a whole scan. Records are kept
 * rare by going from the curves' ends, where they have parted most, and from coarse to fine. */
#include "diagnose/pair_lanes.h"

enum { FIRST_RUN = 2, COARSEST_PARTS = 4, REFINEMENT = 4 };

typedef struct {
    curve_lanes curves[2];
    size_t samples;
    double *apart;  /* [sample][lane]: the distance at equal times, or 0 once searched from */
    size_t *listed; /* room for every sample */
} curve_pair;

INLINE vec nearest_among(point_lanes point, curve_lanes to, size_t first, size_t end, vec nearest)
{
    for (; first + 2 <= end; first += 2)
        nearest = vec_min(
            vec_min(squared_distance(point, to, first), squared_distance(point, to, first + 1)),
            nearest);
    return first < end ? vec_min(squared_distance(point, to, first), nearest) : nearest;
}

/* Most searches end within FIRST_RUN samples of the same time, so those take no branch. */
INLINE vec search_close(curve_pair pair, size_t from, size_t sample)
{
    const point_lanes point = point_at(pair.curves[from], sample);
    const curve_lanes to = pair.curves[!from];
    vec nearest = vec_load(pair.apart + sample * LANES);
    EACH (i, FIRST_RUN) {
        const size_t earlier = sample - smaller_size(i + 1, sample),
                     later = smaller_size(sample + i + 1, pair.samples - 1);
        nearest = vec_min(
            vec_min(squared_distance(point, to, earlier), squared_distance(point, to, later)),
            nearest);
    }
    return nearest;
}

/* Goes on from search_close, and gives the new largest distance. */
INLINE vec search_outward(curve_pair pair, size_t from, size_t sample, vec nearest, vec largest)
{
    const point_lanes point = point_at(pair.curves[from], sample);
    const curve_lanes to = pair.curves[!from];
    size_t low = sample - smaller_size(FIRST_RUN, sample),
           high = smaller_size(sample + FIRST_RUN + 1, pair.samples);
    for (size_t run = (size_t)2 * FIRST_RUN;
         vec_lanes_less(largest, nearest) && high - low < pair.samples; run *= 2) {
        const size_t lower = low - smaller_size(run, low),
                     higher = smaller_size(high + run, pair.samples);
        nearest =
            nearest_among(point, to, high, higher, nearest_among(point, to, lower, low, nearest));
        low = lower;
        high = higher;
    }
    return vec_max(largest, nearest);
}

/* Searches from both points of every `stride`th sample. Which of them may matter is hard for the
 * processor to foresee, so they are listed first, without a branch. */
INLINE vec sweep(curve_pair pair, size_t stride, vec largest)
{
    size_t count = 0;
    for (size_t back = 0; back < pair.samples; back += stride) {
        const size_t sample = pair.listed[count] = pair.samples - 1 - back;
        count += vec_lanes_less(largest, vec_load(pair.apart + sample * LANES)) != 0;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t sample = pair.listed[i];
        const vec nearest[] = {search_close(pair, 0, sample), search_close(pair, 1, sample)};
        vec_store(pair.apart + sample * LANES, vec_all(0));
        if (vec_lanes_less(largest, vec_max(nearest[0], nearest[1])))
            EACH (from, 2)
                largest = search_outward(pair, from, sample, nearest[from], largest);
    }
    return largest;
}

INLINE point_lanes copy_point(curve_lanes curve, size_t sample, double *copy)
{
    point_lanes point = point_at(curve, sample);
    EACH (axis, curve.axes)
        vec_store(copy + (sample * curve.axes + axis) * LANES, point.along[axis]);
    return point;
}

/* The curves are searched many times over, so they are first copied close together. */
INLINE vec hausdorff(curve_lanes a, curve_lanes b, size_t samples, vec enough, double *workspace)
{
    double *copy_of_a = workspace + 2 * samples * LANES,
           *copy_of_b = copy_of_a + samples * a.axes * LANES;
    const curve_pair pair = {{{copy_of_a, a.axes, LANES}, {copy_of_b, b.axes, LANES}},
                             samples,
                             workspace + samples * LANES,
                             (size_t *)workspace};
    vec widest = vec_all(0);
    for (size_t sample = 0; sample < samples; sample++) {
        copy_point(b, sample, copy_of_b);
        vec apart = squared_distance(copy_point(a, sample, copy_of_a), pair.curves[1], sample);
        vec_store(pair.apart + sample * LANES, apart);
        widest = vec_max(apart, widest);
    }
    size_t stride = 1;
    while (stride * REFINEMENT * COARSEST_PARTS <= samples)
        stride *= REFINEMENT;
    vec largest = enough;
    for (; stride && vec_lanes_less(largest, widest); stride /= REFINEMENT)
        largest = sweep(pair, stride, largest);
    return largest;
}

void KERNEL(score_hausdorff)(const seed_pairs *pairs, double *scores)
{
    score_with_metric(hausdorff, pairs, scores);
}
