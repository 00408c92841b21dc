/* How fast water crosses a grid's cells, and the time step that follows. */
#ifndef LTVE_FLOW_SPLINE_CROSSING_H
#define LTVE_FLOW_SPLINE_CROSSING_H

#include "flow/spline/frame_fit.h"

/* Cells crossed per unit of time. */
typedef struct {
    double top, typical; /* at the fastest node, and the root mean square over moving water */
} crossing_rates;

/* Over the nodes of `part`, which the values must include. */
crossing_rates frame_crossing_rates(const grid_domain *domain, space_kind space,
                                    const frame_values *values, node_range part);

/* The longest RK4 step that these rates allow; infinite in still water. */
double crossing_step(crossing_rates rates);

/* The nodes that water from `region` is likely to keep within for `duration`: all of a small
 * domain. It needs no velocity, so it can decide what is read first. */
node_range nodes_near(const grid_domain *domain, space_kind space, box region, double duration);

#endif
