/* Looks up whether the nodes nearest to a batch of points are land. */
#include <gsl/gsl_interp.h>

#include "compute/span.h"
#include "flow/spline/axis_lanes.h"
#include "flow/spline/gridded.h"

#define NEAREST_TIE 1e-6 /* cells; a point this near a cell's middle goes east or north */

static double nearest_uneven_node(const spline_axis *axis, double position)
{
    double turns = turns_beyond(axis, position);
    position -= turns * axis->period;
    size_t cell = gsl_interp_bsearch(axis->knots, position, 0, axis->cell_count);
    double fraction = (position - axis->knots[cell]) / (axis->knots[cell + 1] - axis->knots[cell]);
    return (double)(cell + (fraction >= 0.5 - NEAREST_TIE)) + turns * (double)axis->node_count;
}

/* Not wrapped. */
INLINE vec nearest_nodes(axis_lanes along, vec positions)
{
    if (along.even)
        return vec_round(even_place(along, positions, NEAREST_TIE));
    double nodes[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        nodes[lane] = nearest_uneven_node(along.axis, positions[lane]);
    return vec_load(nodes);
}

/* The first and last of the nodes that are nearest to a stretch of an axis, with one more each way.
 */
INLINE void nodes_round(const spline_axis *axis, double low, double high, ptrdiff_t *first,
                        ptrdiff_t *last)
{
    vec ends = vec_all(low);
    ends[1] = high;
    ends = nearest_nodes(axis_lanes_of(axis, axis->even, axis->period), ends);
    *first = (ptrdiff_t)ends[0] - (axis->period || ends[0] > 0);
    *last = (ptrdiff_t)ends[1] + (axis->period || ends[1] + 1 < (double)axis->node_count);
}

ltve_status KERNEL(gridded_marks_near)(window_blocks *window, box span, unsigned *found,
                                       ltve_error *error)
{
    const spline_plane *plane = &window->cache->plane;
    cell_box nodes;
    nodes_round(&plane->x, span.west, span.east, &nodes.west, &nodes.east);
    nodes_round(&plane->y, span.south, span.north, &nodes.south, &nodes.north);
    return window_marks_near(window, nodes, found, error);
}

ltve_status KERNEL(gridded_mark_land)(const flow *self, void **scratch, const point_batch *batch,
                                      uint8_t *on_land, ltve_error *error)
{
    (void)scratch;
    const gridded_flow *field = (const gridded_flow *)self;
    const spline_plane *plane = field->plane;
    const axis_lanes x = axis_lanes_of(&plane->x, plane->x.even, plane->x.period);
    const axis_lanes y = axis_lanes_of(&plane->y, plane->y.even, false);
    const point_batch points = *batch;

    box span = EMPTY_SPAN;
    unsigned nearby = 0;
    KERNEL(widen_span)(points.x, points.y, points.count, &span);
    TRY(KERNEL(gridded_marks_near)(field->window, span, &nearby, error));
    if (!(nearby & NODE_LAND))
        return LTVE_OK;

    const vec width = vec_all((double)plane->x.node_count);
    vec_indices nodes[BATCH_POINTS / LANES];
    for (size_t i = 0; i < points.count; i += LANES)
        nodes[i / LANES].shifted =
            vec_fma(nearest_nodes(y, vec_load(points.y + i)), width,
                    wrap(x, nearest_nodes(x, vec_load(points.x + i))) + ROUNDING_SHIFT);
    const uint8_t *marks = field->window->marks;
    for (size_t i = 0; i < points.count; i += LANES) {
        uint8_t any = 0;
        UNROLLED for (size_t lane = 0; lane < LANES; lane++) any |=
            marks[vec_index(&nodes[i / LANES], lane)];
        for (size_t lane = 0; (any & NODE_LAND) && lane < LANES; lane++)
            on_land[i + lane] |= marks[vec_index(&nodes[i / LANES], lane)] & NODE_LAND;
    }
    return LTVE_OK;
}
