/* Evaluates a spline whose coefficients are floats, in the same two passes as gridded_eval.simd.c.
 * A point's place within its cell is found in double precision, and only then rounded. */
#include "compute/floats.h"
#include "flow/spline/axis_lanes.h"
#include "flow/spline/slice.h"

/* What the sums need for one vector of points. */
typedef struct {
    floats x_weights[4], y_weights[4];
    uint32_t offsets[FLOAT_LANES];
} footprints;

/* The weights sum to 48, which keeps the polynomials' coefficients exact. */
INLINE vec_halves locate_in_floats(axis_lanes along, vec_halves positions, floats weights[4])
{
    if (!along.even) {
        located low = locate_unevenly(along.axis, positions.low, 48);
        located high = locate_unevenly(along.axis, positions.high, 48);
        for (size_t term = 0; term < 4; term++)
            weights[term] = floats_narrow((vec_halves){low.weights[term], high.weights[term]});
        return (vec_halves){low.cell, high.cell};
    }
    vec low = even_place(along, positions.low, -0.5),
        high = even_place(along, positions.high, -0.5);
    vec_halves cells = {vec_round(low), vec_round(high)};
    floats f = floats_narrow((vec_halves){low - cells.low, high - cells.high}), squared = f * f;
    floats outer_even = floats_fma(squared, floats_all(12), floats_all(1));
    floats outer_odd = floats_fma(squared, floats_all(8), floats_all(6));
    floats inner_even = floats_fma(squared, floats_all(-12), floats_all(23));
    floats inner_odd = floats_fma(squared, floats_all(-24), floats_all(30));
    weights[0] = floats_fma(-f, outer_odd, outer_even);
    weights[1] = floats_fma(-f, inner_odd, inner_even);
    weights[2] = floats_fma(f, inner_odd, inner_even);
    weights[3] = floats_fma(f, outer_odd, outer_even);
    return cells;
}

INLINE cell_box find_footprints(size_t row_pitch, axis_lanes x, axis_lanes y,
                                const point_batch points, footprints *found)
{
    const vec pitch = vec_all((double)row_pitch), two = vec_all(2), shift = vec_all(ROUNDING_SHIFT);
    vec west = vec_all(INFINITY), south = west, east = -west, north = -west;
    for (size_t i = 0; i < points.count; i += FLOAT_LANES, found++) {
        vec_halves column =
            locate_in_floats(x, halves_load(points.x, i, points.count), found->x_weights);
        vec_halves row =
            locate_in_floats(y, halves_load(points.y, i, points.count), found->y_weights);
        west = vec_min(west, vec_min(column.low, column.high));
        east = vec_max(east, vec_max(column.low, column.high));
        south = vec_min(south, vec_min(row.low, row.high));
        north = vec_max(north, vec_max(row.low, row.high));
        float_bits offsets = halves_low_words(
            (vec_halves){vec_fma(row.low, pitch, vec_fma(wrap(x, column.low), two, shift)),
                         vec_fma(row.high, pitch, vec_fma(wrap(x, column.high), two, shift))});
        memcpy(found->offsets, &offsets, sizeof offsets);
    }
    return (cell_box){(ptrdiff_t)vec_least(west), (ptrdiff_t)vec_greatest(east),
                      (ptrdiff_t)vec_least(south), (ptrdiff_t)vec_greatest(north)};
}

INLINE void sum_coefficients(const float *const rows[4], const footprints *at, floats *u, floats *v)
{
    floats sums[8];
    UNROLLED for (size_t i = 0; i < 8; i++)
    {
        sums[i] = runs_load(rows[0], at->offsets, i) * runs_spread(&at->y_weights[0], i);
        UNROLLED for (size_t row = 1; row < 4; row++) sums[i] = floats_fma(
            runs_load(rows[row], at->offsets, i), runs_spread(&at->y_weights[row], i), sums[i]);
    }
    runs_transpose(sums);
    *u = sums[0] * at->x_weights[0];
    *v = sums[1] * at->x_weights[0];
    UNROLLED for (size_t i = 2; i < 8; i += 2)
    {
        *u = floats_fma(sums[i], at->x_weights[i / 2], *u);
        *v = floats_fma(sums[i + 1], at->x_weights[i / 2], *v);
    }
}

/* cos(s pi / 2) = (1 - s^2) P(s^2), where P is within 2e-8 for |s| <= 1. */
INLINE floats cosine_of(vec_halves latitudes, double south, double north)
{
    static const float terms[] = {2.36263822e-05F, -0.000893592951F, 0.0199686494F, -0.233700514F,
                                  1};
    floats s = floats_narrow((vec_halves){vec_clamp(latitudes.low, south, north) * (1.0 / 90),
                                          vec_clamp(latitudes.high, south, north) * (1.0 / 90)});
    floats squared = s * s, sum = floats_all(terms[0]);
    UNROLLED for (size_t i = 1; i < COUNT_OF(terms); i++) sum =
        floats_fma(sum, squared, floats_all(terms[i]));
    return sum * floats_fma(-s, s, floats_all(1));
}

INLINE void store_rates(double *rates, size_t i, size_t count, floats sums, double scale)
{
    vec_halves wide = floats_widen(sums);
    halves_store(rates, i, count, (vec_halves){wide.low * scale, wide.high * scale});
}

static void sum_batch(const gridded_flow *field, const float *plane, const footprints *found,
                      const point_batch points)
{
    const size_t pitch = field->plane->pitch;
    const float *const rows[] = {plane, plane + pitch, plane + 2 * pitch, plane + 3 * pitch};
    const space_kind space = field->base.system.space;
    const bool narrowing = space == SPACE_SPHERE && !field->in_metres;
    const double scale = 1 / (48 * 48 * (field->in_metres ? 1 : metres_per_unit(space)));
    const double south = field->base.domain.south, north = field->base.domain.north;
    for (size_t i = 0; i < points.count; i += FLOAT_LANES, found++) {
        floats u, v;
        sum_coefficients(rows, found, &u, &v);
        if (narrowing)
            u /= cosine_of(halves_load(points.y, i, points.count), south, north);
        store_rates(points.x_rate, i, points.count, u, scale);
        store_rates(points.y_rate, i, points.count, v, scale);
    }
}

ltve_status KERNEL(gridded_single_rates)(const flow *self, void **scratch, const point_batch *batch,
                                         ltve_error *error)
{
    const gridded_flow *field = (const gridded_flow *)self;
    const spline_axis *x = &field->plane->x, *y = &field->plane->y;
    const size_t pitch = field->plane->pitch;
    footprints found[BATCH_POINTS / FLOAT_LANES];
    cell_box cells;
    if (!x->even || !y->even)
        cells = find_footprints(pitch, axis_lanes_of(x, x->even, x->period),
                                axis_lanes_of(y, y->even, false), *batch, found);
    else if (x->period)
        cells = find_footprints(pitch, axis_lanes_of(x, true, true), axis_lanes_of(y, true, false),
                                *batch, found);
    else
        cells = find_footprints(pitch, axis_lanes_of(x, true, false), axis_lanes_of(y, true, false),
                                *batch, found);
    const void *plane = NULL;
    TRY(slice_covering(field, scratch, batch->time, cells, &plane, error));
    sum_batch(field, plane, found, *batch);
    return LTVE_OK;
}
