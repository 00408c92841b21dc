/* The finite-size Lyapunov exponent of a pair: ln(r) / tau, where tau is the first time that its
 * distance has grown r-fold, and 0 if it never has. */
#include <math.h>

#include "diagnose/pair_lanes.h"

/* The logarithm of distance is taken as linear in time between two samples. All are squared. */
static double exponent(const row_format *format, size_t sample, double initial, double before,
                       double after, double target)
{
    double fraction = before > 0 ? log(target / before) / log(after / before) : 1;
    double tau =
        format->duration * ((double)(sample - 1) + fraction) / (double)(format->samples - 1);
    return log(target / initial) / (2 * tau);
}

static vec score_lanes(const seed_pairs *pairs, size_t i)
{
    const row_format *format = pairs->format;
    curve_lanes a = {pairs->a.shifts + i, format->axes, format->pitch};
    curve_lanes b = {pairs->b.shifts + i, format->axes, format->pitch};
    point_lanes a_start = point_at((curve_lanes){pairs->a.start + i, a.axes, a.pitch}, 0);
    point_lanes b_start = point_at((curve_lanes){pairs->b.start + i, b.axes, b.pitch}, 0);
    vec initial = vec_load(pairs->separations + i), before = initial, scores = vec_all(0);
    vec target = format->fsle_distance ? vec_all(format->fsle_distance * format->fsle_distance)
                                       : initial * (format->fsle_ratio * format->fsle_ratio);
    unsigned waiting = vec_lanes_less(vec_all(0), initial) & vec_lanes_less(initial, target);
    for (size_t sample = 1; waiting && sample < format->samples; sample++) {
        point_lanes point = point_at(a, sample);
        UNROLLED for (size_t axis = 0; axis < AXES; axis++) point.along[axis] +=
            a_start.along[axis] - b_start.along[axis];
        vec after = squared_distance(point, b, sample);
        unsigned reached = waiting & ~vec_lanes_less(after, target);
        for (int lane = 0; reached && lane < LANES; lane++)
            if (reached >> lane & 1)
                scores[lane] = exponent(format, sample, initial[lane], before[lane], after[lane],
                                        target[lane]);
        waiting &= ~reached;
        before = after;
    }
    return scores;
}

void KERNEL(score_fsle)(const seed_pairs *pairs, double *scores)
{
    for (size_t i = 0; i < pairs->count; i += LANES)
        vec_store(scores + i, score_lanes(pairs, i));
}
