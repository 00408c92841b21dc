#include "grid/chart/surface.h"

#include "compute/trigonometry.h"

#define FARTHEST_TURN 1e9 /* keeps a runaway particle within the range of integers */
enum { FOOTPRINT = 16 };  /* room for four coefficients of three numbers, in whole vectors */

typedef struct {
    vec first; /* of the four coefficients, counting the ghosts */
    vec weights[4], slopes[4];
} located;

/* `place` is in cells from the spline's first node. */
INLINE located locate(vec place, size_t nodes, vec slope_scale)
{
    vec cell = vec_clamp(vec_round(place - 0.5), -1, (double)nodes - 1);
    vec f = place - cell, g = 1 - f, ff = f * f, gg = g * g;
    const vec two_thirds = vec_all(2.0 / 3), half = vec_all(0.5), less_one = vec_all(-1);
    return (located){cell + (GHOSTS - 1),
                     {gg * g * (1.0 / 6), vec_fma(ff, vec_fma(f, half, less_one), two_thirds),
                      vec_fma(gg, vec_fma(g, half, less_one), two_thirds), ff * f * (1.0 / 6)},
                     {gg * -0.5 * slope_scale, (ff * 1.5 - f * 2) * slope_scale,
                      (g * 2 - gg * 1.5) * slope_scale, ff * 0.5 * slope_scale}};
}

/* Sums each point's four rows with plain loads, and then gives each point a lane. */
INLINE void sum_rows(const double *values, size_t pitch, size_t depth, const vec_indices *offsets,
                     const vec weights[4], vec sums[FOOTPRINT])
{
    const size_t parts = (4 * depth + LANES - 1) / LANES;
    UNROLLED for (size_t lane = 0; lane < LANES; lane++)
    {
        const double *line = values + vec_index(offsets, lane);
        UNROLLED for (size_t row = 0; row < 4; row++, line += pitch)
        {
            vec weight = vec_spread(&weights[row], lane);
            UNROLLED for (size_t part = 0; part < parts; part++)
            {
                vec loaded = vec_load(line + part * LANES), *sum = &sums[part * LANES + lane];
                *sum = row ? vec_fma(loaded, weight, *sum) : loaded * weight;
            }
        }
    }
    UNROLLED for (size_t part = 0; part < parts; part++) vec_transpose(sums + part * LANES);
}

INLINE void sum_columns(const vec sums[FOOTPRINT], size_t depth, const vec weights[4],
                        double results[3][SURFACE_POINTS], size_t point)
{
    UNROLLED for (size_t axis = 0; axis < depth; axis++)
    {
        vec total = sums[axis] * weights[0];
        UNROLLED for (size_t column = 1; column < 4; column++) total =
            vec_fma(sums[column * depth + axis], weights[column], total);
        vec_store(results[axis] + point, total);
    }
}

INLINE bool evaluate(const chart *map, size_t depth, bool with_slopes, size_t count,
                     const double *xs, const double *ys, surface_points *points)
{
    const model_part part = map->layout.part;
    const lattice_spline spline = map->spline;
    const box covered = map->covered;
    const size_t pitch = lattice_pitch(&spline);
    const double cell = map->layout.cell, per_cell = 1 / cell;
    const double origin[] = {(double)-map->first[0], (double)-map->first[1]};
    const vec zero = vec_all(0);
    vec moved = zero;
    for (size_t i = 0; i < count; i += LANES) {
        vec given_x = vec_load(xs + i), given_y = vec_load(ys + i), scale = vec_all(per_cell);
        vec x = vec_clamp(given_x, covered.west, covered.east),
            y = vec_clamp(given_y, covered.south, covered.north);
        moved += (x - given_x) * (x - given_x) + (y - given_y) * (y - given_y);
        if (part.fold_side) {
            vec image = (double)part.fold[1] * cell - y,
                past = (y - image) * (double)part.fold_side;
            x = vec_if_less(zero, past, (double)part.fold[0] * cell - x, x);
            y = vec_if_less(zero, past, image, y);
            scale = vec_if_less(zero, past, -scale, scale);
        }
        if (part.periodic) {
            x = vec_clamp(x, -FARTHEST_TURN, FARTHEST_TURN);
            x -= 360 * vec_round(x * (1.0 / 360) - 0.5);
        }
        located column = locate(x * per_cell + origin[0], spline.count[0], scale),
                row = locate(y * per_cell + origin[1], spline.count[1], scale);
        vec_indices offsets = {
            vec_fma(row.first, vec_all((double)pitch),
                    vec_fma(column.first, vec_all((double)depth), vec_all(ROUNDING_SHIFT)))};
        vec sums[FOOTPRINT];
        sum_rows(spline.values, pitch, depth, &offsets, row.weights, sums);
        sum_columns(sums, depth, column.weights, points->at, i);
        if (with_slopes) {
            sum_columns(sums, depth, column.slopes, points->slopes[0], i);
            sum_rows(spline.values, pitch, depth, &offsets, row.slopes, sums);
            sum_columns(sums, depth, column.weights, points->slopes[1], i);
        }
    }
    return vec_lanes_less(zero, moved) != 0;
}

bool KERNEL(surface_evaluate)(const chart *map, size_t count, const double *x, const double *y,
                              bool with_slopes, surface_points *points)
{
    if (map->spline.depth == 2)
        return with_slopes ? evaluate(map, 2, true, count, x, y, points)
                           : evaluate(map, 2, false, count, x, y, points);
    return with_slopes ? evaluate(map, 3, true, count, x, y, points)
                       : evaluate(map, 3, false, count, x, y, points);
}

/* In degrees, within 1e-13. The polynomial is a Chebyshev fit for angles up to 22.5 degrees. */
INLINE vec arc_tangent(vec y, vec x)
{
    static const double terms[] = {-1.4505274317065493, 2.878976624724819,  -3.7276536560288953,
                                   4.396611939790153,   -5.207917042687507, 6.366162052836203,
                                   -8.185110428511404,  11.45915589023637,  -19.098593170963326,
                                   57.295779513082266};
    const vec zero = vec_all(0), width = vec_max(x, -x), height = vec_max(y, -y);
    vec small = vec_min(width, height), large = vec_max(vec_max(width, height), vec_all(1e-300));
    vec limit = large * 0.41421356237309503;
    vec ratio = vec_if_less(limit, small, small - large, small) /
                vec_if_less(limit, small, small + large, large);
    vec angle = vec_fma(ratio, vec_polynomial(ratio * ratio, terms, COUNT_OF(terms)),
                        vec_if_less(limit, small, vec_all(45), zero));
    angle = vec_if_less(width, height, 90 - angle, angle);
    angle = vec_if_less(x, zero, 180 - angle, angle);
    return vec_if_less(y, zero, -angle, angle);
}

void KERNEL(surface_angles)(const chart *map, size_t count, const surface_points *points,
                            double *lon, double *lat)
{
    const bool round = map->spline.depth == 3, sphere = map->layout.space == SPACE_SPHERE;
    for (size_t i = 0; i < count; i += LANES) {
        vec x = vec_load(points->at[0] + i), y = vec_load(points->at[1] + i);
        if (round) {
            vec from_axis = vec_sqrt(vec_fma(x, x, y * y));
            x = arc_tangent(y, x);
            y = arc_tangent(vec_load(points->at[2] + i), from_axis);
        }
        if (sphere) {
            x += 360 * vec_round((vec_load(lon + i) - x) * (1.0 / 360));
            y = vec_min(vec_all(90), vec_max(vec_all(-90), y));
        }
        vec_store(lon + i, x);
        vec_store(lat + i, y);
    }
}
