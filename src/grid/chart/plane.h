/* The nodes of a chart's plane, and what is fixed at each. A staggered grid has four to a cell, at
 * the middles of its quarters: a spline through them differs little from those of u and v at their
 * own points, and the nearest node's land is exactly the cell's. */
#ifndef LTVE_GRID_CHART_PLANE_H
#define LTVE_GRID_CHART_PLANE_H

#include "grid/chart/chart.h"

typedef struct {
    const model_part *part; /* the chart's */
    grid_axis axes[2];
    size_t split;       /* nodes to a cell, along each axis: 1 or 2 */
    ptrdiff_t first[2]; /* the first node, counted from the first in the part's first cell */
    uint8_t *land;      /* [rows][columns] */

    /* From u and v to rates, or zero where the grid crosses itself. Rows past a fold have none. */
    size_t first_own_row, own_rows;
    float (*turns)[2][2];
    bool slip; /* see charted_currents_slip */
} chart_plane;

/* Release `plane` whatever the result. */
ltve_status plane_init(chart_plane *plane, const chart *map, ltve_error *error);
void plane_release(chart_plane *plane);

/* In the part's indices. */
static inline double plane_place(const chart_plane *plane, size_t axis, size_t node)
{
    return ((double)(plane->first[axis] + (ptrdiff_t)node) + 0.5) / (double)plane->split - 0.5;
}

static inline ptrdiff_t plane_cell(const chart_plane *plane, size_t axis, size_t node)
{
    return (plane->first[axis] + (ptrdiff_t)node) >> (plane->split - 1);
}

point_window plane_cells(const chart_plane *plane, node_range range);

/* Turns u and v, each [rows][columns] in m/s, into rates. NaN in either reaches both. */
void plane_turn(const chart_plane *plane, node_range range, double *u, double *v);

#endif
