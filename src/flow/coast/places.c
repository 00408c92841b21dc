#include "flow/coast/places.h"

#include <gsl/gsl_interp.h>
#include <math.h>

#define FARTHEST_PLACE 1e9 /* keeps a runaway particle within the range of integers */

/* On a periodic axis, the last node's cell ends at the first node. */
static double cell_width(grid_axis along, size_t cell)
{
    return (cell + 1 < along.count ? along.nodes[cell + 1] : along.nodes[0] + 360) -
           along.nodes[cell];
}

double place_of(const grid_domain *domain, int axis, double position)
{
    grid_axis along = axis ? domain->y : domain->x;
    bool periodic = !axis && domain->periodic;
    double turns = periodic && isfinite(position) ? floor((position - along.nodes[0]) / 360) : 0;
    position -= 360 * turns;
    size_t cell =
        along.even ? 0
                   : gsl_interp_bsearch(along.nodes, position, 0, along.count - (periodic ? 0 : 1));
    double width = along.even ? axis_spacing(along) : cell_width(along, cell);
    double place =
        turns * (double)along.count + (double)cell + (position - along.nodes[cell]) / width;
    return place > -FARTHEST_PLACE ? fmin(place, FARTHEST_PLACE) : -FARTHEST_PLACE;
}

double position_of(const grid_domain *domain, int axis, double place)
{
    grid_axis along = axis ? domain->y : domain->x;
    bool periodic = !axis && domain->periodic;
    double count = (double)along.count, turns = periodic ? floor(place / count) : 0;
    place -= turns * count;
    size_t cell = (size_t)fmax(0, fmin(place, count - (periodic ? 1 : 2)));
    return 360 * turns + along.nodes[cell] + (place - (double)cell) * cell_width(along, cell);
}

box step_span(simd_level level, const step_batch *step, size_t first, size_t end)
{
    box from =
        span_with(level, EMPTY_SPAN, step->from_x + first, step->from_y + first, end - first);
    return span_with(level, from, step->x + first, step->y + first, end - first);
}
