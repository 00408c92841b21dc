/* Evaluates the gridded spline, and looks up land, for a batch of points. */
#include <gsl/gsl_interp.h>
#include <math.h>

#include "compute/trigonometry.h"
#include "flow/slice.h"

#define NEAREST_TIE 1e-6  /* cells; a point this near a cell's middle goes east or north */
#define FARTHEST_CELL 1e9 /* keeps a runaway longitude within the range of integers */

typedef struct {
    _Alignas(64) double weights[4][BATCH_POINTS];
    double cells[BATCH_POINTS];
    double lowest, highest; /* of the cells, before wrapping */
} located_points;

/* Whole numbers, to the range from 0 to period - 1. */
INLINE vec wrap(vec whole, double period)
{
    vec turns = vec_round((whole + (0.5 - period / 2)) * (1 / period));
    return vec_fma(turns, vec_all(-period), whole);
}

INLINE double cells_per_unit(const spline_axis *axis)
{
    return (double)axis->cell_count / (axis->knots[axis->cell_count] - axis->knots[0]);
}

INLINE void locate_evenly(const spline_axis *axis, bool periodic, const double *positions,
                          size_t count, located_points *found)
{
    const double origin = axis->knots[0], scale = cells_per_unit(axis);
    const double cells = (double)axis->cell_count;
    vec lowest = vec_all(INFINITY), highest = vec_all(-INFINITY);
    for (size_t i = 0; i < count; i += LANES) {
        vec place = (vec_load(positions + i) - origin) * scale;
        place =
            periodic ? vec_clamp(place, -FARTHEST_CELL, FARTHEST_CELL) : vec_clamp(place, 0, cells);
        /* On a knot either cell gives the same value. */
        vec cell = vec_round(place - 0.5);
        if (!periodic)
            cell = vec_min(cell, vec_all(cells - 1));
        lowest = vec_min(lowest, cell);
        highest = vec_max(highest, cell);
        vec_store(found->cells + i, periodic ? wrap(cell, cells) : cell);

        vec t = place - cell, s = 1.0 - t, tt = t * t, ss = s * s;
        const vec half = vec_all(0.5), minus_one = vec_all(-1), two_thirds = vec_all(2.0 / 3);
        vec_store(found->weights[0] + i, ss * (s * (1.0 / 6)));
        vec_store(found->weights[1] + i, vec_fma(tt, vec_fma(t, half, minus_one), two_thirds));
        vec_store(found->weights[2] + i, vec_fma(ss, vec_fma(s, half, minus_one), two_thirds));
        vec_store(found->weights[3] + i, tt * (t * (1.0 / 6)));
    }
    found->lowest = vec_least(lowest);
    found->highest = vec_greatest(highest);
}

/* How many periods a position lies beyond the axis's own. */
static double turns_beyond(const spline_axis *axis, double position)
{
    double turns = axis->period ? floor((position - axis->knots[0]) / axis->period) : 0;
    return fabs(turns) < FARTHEST_CELL ? turns : 0;
}

static void locate_unevenly(const spline_axis *axis, const double *positions, size_t count,
                            located_points *found)
{
    found->lowest = INFINITY;
    found->highest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        double turns = turns_beyond(axis, positions[i]), weights[4];
        found->cells[i] =
            (double)spline_axis_weights(axis, positions[i] - turns * axis->period, weights);
        for (size_t term = 0; term < 4; term++)
            found->weights[term][i] = weights[term];
        double unwrapped = found->cells[i] + turns * (double)axis->cell_count;
        found->lowest = unwrapped < found->lowest ? unwrapped : found->lowest;
        found->highest = unwrapped > found->highest ? unwrapped : found->highest;
    }
}

static void locate(const spline_axis *axis, const double *positions, size_t count,
                   located_points *found)
{
    if (!axis->even)
        locate_unevenly(axis, positions, count, found);
    else if (axis->period)
        locate_evenly(axis, true, positions, count, found);
    else
        locate_evenly(axis, false, positions, count, found);
}

/* Each point's four rows of eight numbers (u and v at four columns) are summed along y with plain
 * loads. Transposing then gives each point a lane, for the sum along x. */
static void evaluate(const double *plane, size_t pitch, const located_points *x,
                     const located_points *y, const point_batch *batch)
{
    _Alignas(64) uint64_t offsets[BATCH_POINTS];
    const size_t count = batch->count;
    for (size_t i = 0; i < count; i += LANES) {
        vec column = vec_load(x->cells + i);
        vec_bits offset =
            vec_to_index(vec_fma(vec_load(y->cells + i), vec_all((double)pitch), column + column));
        memcpy(offsets + i, &offset, sizeof offset);
    }
    double *u_out = batch->x_rate, *v_out = batch->y_rate;
    for (size_t i = 0; i < count; i += LANES) {
        vec sums[8 / LANES][LANES];
        UNROLLED for (size_t lane = 0; lane < LANES; lane++)
        {
            const double *corner = plane + offsets[i + lane];
            UNROLLED for (size_t part = 0; part < 8 / LANES; part++)
            {
                vec sum = vec_load(corner + part * LANES) * y->weights[0][i + lane];
                UNROLLED for (size_t row = 1; row < 4; row++) sum =
                    vec_fma(vec_load(corner + row * pitch + part * LANES),
                            vec_all(y->weights[row][i + lane]), sum);
                sums[part][lane] = sum;
            }
        }
        UNROLLED for (size_t part = 0; part < 8 / LANES; part++) vec_transpose(sums[part]);
        vec u = sums[0][0] * vec_load(x->weights[0] + i),
            v = sums[0][1] * vec_load(x->weights[0] + i);
        UNROLLED for (size_t at = 2; at < 8; at += 2)
        {
            vec weight = vec_load(x->weights[at / 2] + i);
            u = vec_fma(sums[at / LANES][at % LANES], weight, u);
            v = vec_fma(sums[at / LANES][at % LANES + 1], weight, v);
        }
        vec_store(u_out + i, u);
        vec_store(v_out + i, v);
    }
}

static void metres_to_rates(const gridded_flow *field, const point_batch *batch)
{
    const bool sphere = field->base.system.space == SPACE_SPHERE;
    const double scale = 1 / metres_per_unit(field->base.system.space);
    const box domain = field->base.domain;
    const point_batch points = *batch;
    for (size_t i = 0; i < points.count; i += LANES) {
        vec x_rate = vec_load(points.x_rate + i) * scale;
        if (sphere)
            x_rate /= vec_cos_pi_small(
                vec_clamp(vec_load(points.y + i), domain.south, domain.north) * (1.0 / 180));
        vec_store(points.x_rate + i, x_rate);
        vec_store(points.y_rate + i, vec_load(points.y_rate + i) * scale);
    }
}

ltve_status KERNEL(gridded_rates)(const flow *self, void **scratch, const point_batch *batch,
                                  ltve_error *error)
{
    const gridded_flow *field = (const gridded_flow *)self;
    located_points x, y;
    locate(&field->plane->x, batch->x, batch->count, &x);
    locate(&field->plane->y, batch->y, batch->count, &y);
    cell_box cells = {(ptrdiff_t)x.lowest, (ptrdiff_t)x.highest, (ptrdiff_t)y.lowest,
                      (ptrdiff_t)y.highest};
    const double *plane = slice_covering(field, scratch, batch->time, cells);
    if (!plane)
        return FAIL_MEMORY(error);
    evaluate(plane, field->plane->pitch, &x, &y, batch);
    if (!field->in_metres)
        metres_to_rates(field, batch);
    return LTVE_OK;
}

static double nearest_uneven_node(const spline_axis *axis, double position)
{
    position -= turns_beyond(axis, position) * axis->period;
    size_t cell = gsl_interp_bsearch(axis->knots, position, 0, axis->cell_count);
    double fraction = (position - axis->knots[cell]) / (axis->knots[cell + 1] - axis->knots[cell]);
    return (double)((cell + (fraction >= 0.5 - NEAREST_TIE)) % axis->node_count);
}

static void find_nearest_nodes(const spline_axis *axis, const double *positions, size_t count,
                               double *nodes)
{
    for (size_t i = 0; !axis->even && i < count; i++)
        nodes[i] = nearest_uneven_node(axis, positions[i]);
    const double origin = axis->knots[0], scale = cells_per_unit(axis);
    const double node_count = (double)axis->node_count;
    for (size_t i = 0; axis->even && i < count; i += LANES) {
        vec node = vec_round(
            vec_fma(vec_load(positions + i) - origin, vec_all(scale), vec_all(NEAREST_TIE)));
        vec_store(nodes + i,
                  vec_clamp(axis->period ? wrap(node, node_count) : node, 0, node_count - 1));
    }
}

void KERNEL(gridded_mark_land)(const flow *self, const point_batch *batch, uint8_t *on_land)
{
    const gridded_flow *field = (const gridded_flow *)self;
    _Alignas(64) double columns[BATCH_POINTS], rows[BATCH_POINTS];
    _Alignas(64) uint64_t nodes[BATCH_POINTS];
    const size_t count = batch->count;
    find_nearest_nodes(&field->plane->x, batch->x, count, columns);
    find_nearest_nodes(&field->plane->y, batch->y, count, rows);
    const vec width = vec_all((double)field->plane->x.node_count);
    for (size_t i = 0; i < count; i += LANES) {
        vec_bits node = vec_to_index(vec_fma(vec_load(rows + i), width, vec_load(columns + i)));
        memcpy(nodes + i, &node, sizeof node);
    }
    const uint8_t *land = field->land;
    for (size_t i = 0; i < count; i += WIDEST_LANES) {
        uint8_t any = 0;
        UNROLLED for (size_t lane = 0; lane < WIDEST_LANES; lane++) any |= land[nodes[i + lane]];
        for (size_t lane = 0; any && lane < WIDEST_LANES; lane++)
            on_land[i + lane] |= land[nodes[i + lane]];
    }
}
