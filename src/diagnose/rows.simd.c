#include "diagnose/rows.h"

#include "compute/trigonometry.h"
#include "diagnose/pair_lanes.h"

INLINE point_lanes euclidean(size_t axes, vec x, vec y)
{
    point_lanes point = {{x, y}};
    if (axes == 3)
        vec_earth_centred(x, y, EARTH_RADIUS, point.along);
    return point;
}

INLINE void convert(size_t axes, const track_patch *patch, size_t row, seed_row converted)
{
    const size_t pitch = patch->pitch, count = pad_to_lanes(patch->columns),
                 samples = patch->samples;
    const vec zero = vec_all(0);
    for (size_t sample = 0; sample < samples; sample++) {
        const double *x = patch_x(patch, row, sample), *y = patch_y(patch, row, sample);
        const size_t ahead = sample + 2 < samples ? 4 * pitch : 0;
        double *shifts = converted.shifts + sample * axes * pitch;
        for (size_t i = 0; i < count; i += LANES) {
            /* The patch comes from far memory, in lines too short for the processor to foresee. */
            __builtin_prefetch(x + i + ahead);
            __builtin_prefetch(y + i + ahead);
            vec present = vec_load(converted.present + i);
            if (!vec_lanes_less(zero, present))
                continue;
            point_lanes point = euclidean(axes, vec_if_less(zero, present, vec_load(x + i), zero),
                                          vec_if_less(zero, present, vec_load(y + i), zero));
            UNROLLED for (size_t axis = 0; axis < axes; axis++)
            {
                size_t at = axis * pitch + i;
                if (sample == 0)
                    vec_store(converted.start + at, point.along[axis]);
                if (sample == samples - 1)
                    vec_store(converted.end + at, point.along[axis]);
                vec_store(shifts + at, point.along[axis] - vec_load(converted.start + at));
            }
        }
    }
}

void KERNEL(convert_row)(const track_patch *patch, size_t row, const row_format *format,
                         const seed_row *converted)
{
    if (format->axes == 2)
        convert(2, patch, row, *converted);
    else
        convert(3, patch, row, *converted);
}

/* Apart for the two seeds, since within a row their best scores overlap. */
static void raise_best(const seed_pairs *pairs, const double *scores, double *best)
{
    for (size_t i = 0; i < pairs->count; i += LANES) {
        vec old = vec_load(best + i);
        vec_store(best + i, vec_if_less(vec_all(0), vec_load(pairs->separations + i),
                                        vec_max(vec_load(scores + i), old), old));
    }
}

void KERNEL(visit_pairs)(seed_pairs pairs, pair_kernel *score, double *lines, double *best_of_a,
                         double *best_of_b)
{
    const row_format *format = pairs.format;
    double *separations = lines, *scores = lines + format->pitch;
    for (size_t i = 0; i < pairs.count; i += LANES) {
        curve_lanes a = {pairs.a.start + i, format->axes, format->pitch};
        curve_lanes b = {pairs.b.start + i, format->axes, format->pitch};
        vec both = vec_load(pairs.a.present + i) * vec_load(pairs.b.present + i);
        vec_store(separations + i, both * squared_distance(point_at(a, 0), b, 0));
        vec_store(scores + i, vec_min(vec_load(best_of_a + i), vec_load(best_of_b + i)));
    }
    pairs.separations = separations;
    score(&pairs, scores);
    raise_best(&pairs, scores, best_of_a);
    raise_best(&pairs, scores, best_of_b);
}
