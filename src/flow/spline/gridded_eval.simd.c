/* Evaluates the gridded spline for a batch of points: first where they are and their weights, then
 * the sums over the slice that covers them. */
#include "compute/trigonometry.h"
#include "flow/spline/axis_lanes.h"
#include "flow/spline/slice.h"

/* The weights sum to `scale`. */
INLINE located locate(axis_lanes along, vec positions, double scale)
{
    if (!along.even)
        return locate_unevenly(along.axis, positions, scale);
    /* On a knot, rounding may take either cell; both give the same value. */
    vec place = even_place(along, positions, -0.5), cell = vec_round(place);
    /* About the cell's middle, the cubic B-splines are mirror images in pairs. */
    const double unit = scale / 48;
    vec f = place - cell, squared = f * f;
    vec outer_even = vec_fma(squared, vec_all(12 * unit), vec_all(unit));
    vec outer_odd = vec_fma(squared, vec_all(8 * unit), vec_all(6 * unit));
    vec inner_even = vec_fma(squared, vec_all(-12 * unit), vec_all(23 * unit));
    vec inner_odd = vec_fma(squared, vec_all(-24 * unit), vec_all(30 * unit));
    return (located){cell,
                     {vec_fma(-f, outer_odd, outer_even), vec_fma(-f, inner_odd, inner_even),
                      vec_fma(f, inner_odd, inner_even), vec_fma(f, outer_odd, outer_even)}};
}

/* What the sums need for one vector of points. */
typedef struct {
    vec x_weights[4], y_weights[4];
    vec_indices offsets;
} footprints;

INLINE cell_box find_footprints(const gridded_flow *field, axis_lanes x, axis_lanes y,
                                const point_batch points, footprints *found)
{
    const double scale = field->in_metres ? 1 : 1 / metres_per_unit(field->base.system.space);
    const vec pitch = vec_all((double)field->plane->pitch);
    vec west = vec_all(INFINITY), south = west, east = -west, north = -west;
    for (size_t i = 0; i < points.count; i += LANES, found++) {
        located column = locate(x, vec_load(points.x + i), scale),
                row = locate(y, vec_load(points.y + i), 1);
        west = vec_min(west, column.cell);
        east = vec_max(east, column.cell);
        south = vec_min(south, row.cell);
        north = vec_max(north, row.cell);
        found->offsets.shifted = vec_fma(
            row.cell, pitch, vec_fma(wrap(x, column.cell), vec_all(2), vec_all(ROUNDING_SHIFT)));
        UNROLLED for (size_t term = 0; term < 4; term++)
        {
            found->x_weights[term] = column.weights[term];
            found->y_weights[term] = row.weights[term];
        }
    }
    return (cell_box){(ptrdiff_t)vec_least(west), (ptrdiff_t)vec_greatest(east),
                      (ptrdiff_t)vec_least(south), (ptrdiff_t)vec_greatest(north)};
}

/* Each point's four rows of eight numbers (u and v at four columns) are summed along y with plain
 * loads. Transposing then gives each point a lane, for the sum along x. */
INLINE void sum_coefficients(const double *plane, size_t pitch, const footprints *at, vec *u,
                             vec *v)
{
    vec sums[8 / LANES][LANES];
    UNROLLED for (size_t lane = 0; lane < LANES; lane++)
    {
        const double *line = plane + vec_index(&at->offsets, lane);
        UNROLLED for (size_t row = 0; row < 4; row++, line += pitch)
        {
            /* Hidden from the compiler, which would index each load from a base; x86 issues such a
             * multiply-add as two operations. */
            __asm__("" : "+r"(line));
            vec weight = vec_spread(&at->y_weights[row], lane);
            UNROLLED for (size_t part = 0; part < 8 / LANES; part++)
            {
                vec values = vec_load(line + part * LANES);
                sums[part][lane] =
                    row ? vec_fma(values, weight, sums[part][lane]) : values * weight;
            }
        }
    }
    UNROLLED for (size_t part = 0; part < 8 / LANES; part++) vec_transpose(sums[part]);
    *u = sums[0][0] * at->x_weights[0];
    *v = sums[0][1] * at->x_weights[0];
    UNROLLED for (size_t i = 2; i < 8; i += 2)
    {
        *u = vec_fma(sums[i / LANES][i % LANES], at->x_weights[i / 2], *u);
        *v = vec_fma(sums[i / LANES][i % LANES + 1], at->x_weights[i / 2], *v);
    }
}

static void sum_batch(const gridded_flow *field, const double *plane, const footprints *found,
                      const point_batch points)
{
    const size_t pitch = field->plane->pitch;

    const bool narrowing = field->base.system.space == SPACE_SPHERE && !field->in_metres;
    const double south = field->base.domain.south, north = field->base.domain.north;
    for (size_t i = 0; i < points.count; i += LANES, found++) {
        vec latitude = vec_clamp(vec_load(points.y + i), south, north);
        vec secant = 1 / vec_cos_pi_small(latitude * (1.0 / 180));
        vec u, v;
        sum_coefficients(plane, pitch, found, &u, &v);
        vec_store(points.x_rate + i, narrowing ? u * secant : u);
        vec_store(points.y_rate + i, v);
    }
}

ltve_status KERNEL(gridded_rates)(const flow *self, void **scratch, const point_batch *batch,
                                  ltve_error *error)
{
    const gridded_flow *field = (const gridded_flow *)self;
    const spline_axis *x = &field->plane->x, *y = &field->plane->y;
    footprints found[BATCH_POINTS / LANES];
    cell_box cells;
    if (!x->even || !y->even)
        cells = find_footprints(field, axis_lanes_of(x, x->even, x->period),
                                axis_lanes_of(y, y->even, false), *batch, found);
    else if (x->period)
        cells = find_footprints(field, axis_lanes_of(x, true, true), axis_lanes_of(y, true, false),
                                *batch, found);
    else
        cells = find_footprints(field, axis_lanes_of(x, true, false), axis_lanes_of(y, true, false),
                                *batch, found);
    const void *plane = NULL;
    TRY(slice_covering(field, scratch, batch->time, &cells, &plane, error));
    sum_batch(field, plane, found, *batch);
    return LTVE_OK;
}
