/* The normalised L2 distance: the root mean square of the distances at equal times. It is bound
 * by memory, so it runs along each sample's line in place of down each pair. */
#include "diagnose/pair_lanes.h"

enum { SAMPLES_AT_ONCE = 3 };

INLINE void add_samples(size_t axes, const seed_pairs pairs, size_t first, size_t samples,
                        double *sums)
{
    const size_t pitch = pairs.format->pitch;
    for (size_t i = 0; i < pairs.count; i += LANES) {
        if (!vec_lanes_less(vec_all(0), vec_load(pairs.separations + i)))
            continue;
        curve_lanes a = {pairs.a.shifts + i, axes, pitch}, b = {pairs.b.shifts + i, axes, pitch};
        vec sum = vec_load(sums + i);
        UNROLLED for (size_t later = 0; later < samples; later++) sum +=
            squared_distance(point_at(a, first + later), b, first + later);
        vec_store(sums + i, sum);
    }
}

INLINE void add_squares(size_t axes, const seed_pairs pairs, double *sums)
{
    size_t sample = 1; /* the first displacements are zero */
    for (; sample + SAMPLES_AT_ONCE <= pairs.format->samples; sample += SAMPLES_AT_ONCE)
        add_samples(axes, pairs, sample, SAMPLES_AT_ONCE, sums);
    for (; sample < pairs.format->samples; sample++)
        add_samples(axes, pairs, sample, 1, sums);
}

void KERNEL(score_l2)(const seed_pairs *pairs, double *scores)
{
    const row_format *format = pairs->format;
    memset(scores, 0, pairs->count * sizeof *scores);
    if (format->axes == 2)
        add_squares(2, *pairs, scores);
    else
        add_squares(3, *pairs, scores);
    for (size_t i = 0; i < pairs->count; i += LANES)
        vec_store(scores + i, metric_score(format, vec_load(scores + i) / (double)format->samples,
                                           vec_load(pairs->separations + i)));
}
