#include "diagnose/rows.h"

#include "compute/trigonometry.h"
#include "diagnose/pair_lanes.h"

/* Converts some samples into to[sample][axis][pitch], less the start if they are `shifts`. */
INLINE void convert_samples(size_t axes, const track_patch *patch, const double *from,
                            size_t samples, seed_row row, bool shifts, double *to)
{
    const size_t pitch = patch->pitch, count = pad_to_lanes(patch->columns);
    /* A whole patch comes from far memory, in lines too short for the processor to foresee. */
    const bool fetching = samples > 1 && patch->samples > samples;
    const vec zero = vec_all(0);
    for (size_t i = 0; i < count; i += LANES) {
        const vec present = vec_load(row.present + i);
        if (!vec_lanes_less(zero, present))
            continue;
        if (fetching)
            EACH (line, 2 * samples)
                __builtin_prefetch(from + (2 * samples + line) * pitch + i);
        vec points[AXES][MOST_ANGLES];
        EACH (sample, samples)
            EACH (axis, 2) {
                const double *line = from + (2 * sample + axis) * pitch + i;
                points[axis][sample] = vec_if_less(zero, present, vec_load(line), zero);
            }
        if (axes == 3)
            vecs_earth_centred(samples, EARTH_RADIUS, points);
        EACH (axis, axes) {
            const vec start = shifts ? vec_load(row.start + axis * pitch + i) : zero;
            EACH (sample, samples)
                vec_store(to + (sample * axes + axis) * pitch + i, points[axis][sample] - start);
        }
    }
}

INLINE void convert(size_t axes, const track_patch *patch, size_t row, seed_row converted)
{
    if (!patch->earlier)
        convert_samples(axes, patch, patch_x(patch, row, 0), 1, converted, false, converted.start);
    size_t first = converted.shifts ? 0 : patch->samples;
    for (; first + MOST_ANGLES <= patch->samples; first += MOST_ANGLES)
        convert_samples(axes, patch, patch_x(patch, row, first), MOST_ANGLES, converted, true,
                        converted.shifts + first * axes * patch->pitch);
    for (; first < patch->samples; first++)
        convert_samples(axes, patch, patch_x(patch, row, first), 1, converted, true,
                        converted.shifts + first * axes * patch->pitch);
    if (!patch->later)
        convert_samples(axes, patch, patch_x(patch, row, patch->samples - 1), 1, converted, false,
                        converted.end);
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
