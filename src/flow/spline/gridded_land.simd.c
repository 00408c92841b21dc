/* Looks up whether the nodes nearest to a batch of points are land. */
#include <gsl/gsl_interp.h>

#include "flow/spline/axis_lanes.h"
#include "flow/spline/slice.h"

#define NEAREST_TIE 1e-6 /* cells; a point this near a cell's middle goes east or north */

static double nearest_uneven_node(const spline_axis *axis, double position)
{
    position -= turns_beyond(axis, position) * axis->period;
    size_t cell = gsl_interp_bsearch(axis->knots, position, 0, axis->cell_count);
    double fraction = (position - axis->knots[cell]) / (axis->knots[cell + 1] - axis->knots[cell]);
    return (double)((cell + (fraction >= 0.5 - NEAREST_TIE)) % axis->node_count);
}

INLINE vec nearest_nodes(axis_lanes along, vec positions)
{
    if (along.even)
        return wrap(along, vec_round(even_place(along, positions, NEAREST_TIE)));
    double nodes[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        nodes[lane] = nearest_uneven_node(along.axis, positions[lane]);
    return vec_load(nodes);
}

/* The lowest position in lane 0, and the highest in lane 1. */
INLINE vec span_of(const double *positions, size_t count)
{
    vec lowest = vec_load(positions), highest = lowest;
    for (size_t i = LANES; i < count; i += LANES) {
        lowest = vec_min(vec_load(positions + i), lowest);
        highest = vec_max(vec_load(positions + i), highest);
    }
    vec ends = vec_all(vec_least(lowest));
    ends[1] = vec_greatest(highest);
    return ends;
}

/* Most batches lie in open water, which the rectangle round them shows more cheaply. */
INLINE bool may_touch_land(const uint8_t *land, axis_lanes x, axis_lanes y, point_batch points)
{
    vec across = span_of(points.x, points.count);
    vec columns = nearest_nodes(x, across),
        rows = nearest_nodes(y, span_of(points.y, points.count));
    if (columns[0] > columns[1] || (x.periodic && !(across[1] - across[0] < x.axis->period / 2)))
        return true;
    for (size_t row = (size_t)rows[0]; row <= (size_t)rows[1]; row++)
        if (memchr(land + row * x.axis->node_count + (size_t)columns[0], 1,
                   (size_t)(columns[1] - columns[0] + 1)))
            return true;
    return false;
}

void KERNEL(gridded_mark_land)(const flow *self, const point_batch *batch, uint8_t *on_land)
{
    const gridded_flow *field = (const gridded_flow *)self;
    const spline_plane *plane = field->plane;
    const axis_lanes x = axis_lanes_of(&plane->x, plane->x.even, plane->x.period);
    const axis_lanes y = axis_lanes_of(&plane->y, plane->y.even, false);
    const point_batch points = *batch;
    if (!may_touch_land(field->land, x, y, points))
        return;
    const vec width = vec_all((double)plane->x.node_count);
    vec_indices nodes[BATCH_POINTS / LANES];
    for (size_t i = 0; i < points.count; i += LANES)
        nodes[i / LANES].shifted =
            vec_fma(nearest_nodes(y, vec_load(points.y + i)), width,
                    nearest_nodes(x, vec_load(points.x + i)) + ROUNDING_SHIFT);
    const uint8_t *land = field->land;
    for (size_t i = 0; i < points.count; i += LANES) {
        uint8_t any = 0;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) any |=
            land[vec_index(&nodes[i / LANES], lane)];
        for (size_t lane = 0; any && lane < LANES; lane++)
            on_land[i + lane] |= land[vec_index(&nodes[i / LANES], lane)];
    }
}
