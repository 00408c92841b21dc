/* What the pair kernels share. Each vector lane holds one pair, and distances stay squared. */
#ifndef LTVE_DIAGNOSE_PAIR_LANES_H
#define LTVE_DIAGNOSE_PAIR_LANES_H

#include <math.h>

#include "compute/vector.h"
#include "diagnose/diagnostic.h"

/* The displacement trajectories of LANES seeds. */
typedef struct {
    const double *shifts;
    size_t axes, pitch;
} curve_lanes;

typedef struct {
    vec along[AXES];
} point_lanes;

INLINE point_lanes point_at(curve_lanes curve, size_t sample)
{
    point_lanes point = {0};
    UNROLLED for (size_t axis = 0; axis < curve.axes; axis++) point.along[axis] =
        vec_load(curve.shifts + (sample * curve.axes + axis) * curve.pitch);
    return point;
}

INLINE vec squared_distance(point_lanes point, curve_lanes curve, size_t sample)
{
    point_lanes other = point_at(curve, sample);
    vec apart = point.along[0] - other.along[0], sum = apart * apart;
    UNROLLED for (size_t axis = 1; axis < curve.axes; axis++)
    {
        apart = point.along[axis] - other.along[axis];
        sum = vec_fma(apart, apart, sum);
    }
    return sum;
}

INLINE vec metric_divisor(const row_format *format, vec separation)
{
    return format->spacing ? vec_all(format->spacing * format->spacing) : separation;
}

INLINE vec metric_score(const row_format *format, vec squared_length, vec separation)
{
    return squared_length / metric_divisor(format, separation);
}

/* Gives the squared distance between curves in the lanes where that is above `enough`, and
 * elsewhere no more than `enough`. */
typedef vec metric_lanes(curve_lanes a, curve_lanes b, size_t samples, vec enough,
                         double *workspace);

/* The whole of a metric's pair_kernel. It is inlined, so `metric` gets a constant count of axes. */
INLINE void score_with_metric(metric_lanes *metric, const seed_pairs *pairs, double *scores)
{
    const row_format format = *pairs->format;
    for (size_t i = 0; i < pairs->count; i += LANES) {
        vec separation = vec_load(pairs->separations + i), squared = vec_all(0);
        if (!vec_lanes_less(squared, separation))
            continue;
        vec reached = vec_max(vec_load(scores + i), squared) * (1 - 1e-12); /* below any rounding */
        vec enough = vec_if_less(squared, separation, reached * metric_divisor(&format, separation),
                                 vec_all(INFINITY));
        const double *a = pairs->a.shifts + i, *b = pairs->b.shifts + i;
        if (format.axes == 2)
            squared = metric((curve_lanes){a, 2, format.pitch}, (curve_lanes){b, 2, format.pitch},
                             format.samples, enough, pairs->workspace);
        else
            squared = metric((curve_lanes){a, 3, format.pitch}, (curve_lanes){b, 3, format.pitch},
                             format.samples, enough, pairs->workspace);
        vec_store(scores + i, metric_score(&format, squared, separation));
    }
}

#endif
