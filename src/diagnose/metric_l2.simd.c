/* The normalised L2 distance: the root mean square of the distances at equal times. */
#include "diagnose/pair_lanes.h"

enum { SAMPLES_AT_ONCE = 4 };

INLINE void add_samples(size_t axes, const seed_pairs pairs, size_t first, size_t samples)
{
    const size_t pitch = pairs.format->pitch;
    for (size_t i = 0; i < pairs.count; i += LANES) {
        if (!vec_lanes_less(vec_all(0), vec_load(pairs.a.present + i)))
            continue;
        curve_lanes a = {pairs.a.shifts + i, axes, pitch}, b = {pairs.b.shifts + i, axes, pitch};
        vec sum = vec_load(pairs.sums + i);
        UNROLLED for (size_t later = 0; later < samples; later++) sum +=
            squared_distance(point_at(a, first + later), b, first + later);
        vec_store(pairs.sums + i, sum);
    }
}

INLINE void add_squares(size_t axes, const seed_pairs pairs, size_t samples)
{
    size_t sample = 0;
    for (; sample + SAMPLES_AT_ONCE <= samples; sample += SAMPLES_AT_ONCE)
        add_samples(axes, pairs, sample, SAMPLES_AT_ONCE);
    for (; sample < samples; sample++)
        add_samples(axes, pairs, sample, 1);
}

void KERNEL(add_l2)(const seed_pairs *pairs, size_t samples)
{
    if (pairs->format->axes == 2)
        add_squares(2, *pairs, samples);
    else
        add_squares(3, *pairs, samples);
}

void KERNEL(score_l2)(const seed_pairs *pairs, double *scores)
{
    const row_format *format = pairs->format;
    for (size_t i = 0; i < pairs->count; i += LANES)
        vec_store(scores + i,
                  metric_score(format, vec_load(pairs->sums + i) / (double)format->samples,
                               vec_load(pairs->separations + i)));
}
