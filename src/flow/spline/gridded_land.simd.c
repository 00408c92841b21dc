/* Looks up whether the nodes nearest to a batch of points are land. */
#include <gsl/gsl_interp.h>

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

ltve_status KERNEL(gridded_mark_land)(const flow *self, void **scratch, const point_batch *batch,
                                      uint8_t *on_land, ltve_error *error)
{
    (void)scratch;
    const gridded_flow *field = (const gridded_flow *)self;
    const spline_plane *plane = field->plane;
    const axis_lanes x = axis_lanes_of(&plane->x, plane->x.even, plane->x.period);
    const axis_lanes y = axis_lanes_of(&plane->y, plane->y.even, false);
    const point_batch points = *batch;

    /* Most batches lie in open water, which the rectangle round them shows more cheaply. */
    vec columns = nearest_nodes(x, span_of(points.x, points.count));
    vec rows = nearest_nodes(y, span_of(points.y, points.count));
    unsigned nearby = 0;
    TRY(window_marks_near(field->window,
                          (cell_box){(ptrdiff_t)columns[0], (ptrdiff_t)columns[1],
                                     (ptrdiff_t)rows[0], (ptrdiff_t)rows[1]},
                          &nearby, error));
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
