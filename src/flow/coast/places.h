/* Positions counted in nodes: node i of an axis is at the place i, whether or not it is even. */
#ifndef LTVE_FLOW_COAST_PLACES_H
#define LTVE_FLOW_COAST_PLACES_H

#include "compute/span.h"
#include "flow/flow.h"
#include "grid/domain.h"

/* `axis` is 0 for x and 1 for y. Both carry on beyond the edges, and round the globe. */
double place_of(const grid_domain *domain, int axis, double position);
double position_of(const grid_domain *domain, int axis, double place);

/* The box round both ends of the steps from `first` to before `end`, as positions. Both are
 * whole numbers of lanes. */
box step_span(simd_level level, const step_batch *step, size_t first, size_t end);

/* Where [rows][columns] holds a node, or else the nearest node of the domain. */
static inline size_t node_index(const grid_domain *domain, ptrdiff_t column, ptrdiff_t row)
{
    ptrdiff_t columns = (ptrdiff_t)domain->x.count, rows = (ptrdiff_t)domain->y.count;
    if (column < 0 || column >= columns)
        column = domain->periodic ? (column % columns + columns) % columns
                 : column < 0     ? 0
                                  : columns - 1;
    return (size_t)((row < 0 ? 0 : row < rows ? row : rows - 1) * columns + column);
}

#endif
