/* The size and reach of a lattice of positions: degrees on the sphere, or a plane's units. */
#ifndef LTVE_GRID_CHART_OUTLINE_H
#define LTVE_GRID_CHART_OUTLINE_H

#include <math.h>

#include "grid/model_grid.h"

typedef struct {
    size_t columns, rows; /* at least 2 */
    const double *x, *y;  /* [rows][columns] */
    bool sphere;
} node_lattice;

typedef struct {
    box extent;  /* 360 degrees wide if the grid circles a pole */
    double cell; /* the side of the median cell, to a round number that divides 360 */
    bool periodic, folded;
    bool flat; /* x and y are themselves smooth along the grid: no pole is near */
} grid_outline;

/* Of a whole model grid. */
ltve_status model_outline(currents *data, grid_outline *outline, ltve_error *error);

/* Leaves `folded` false. `unwrapped` gets x, [rows][columns], without its jumps of 360 degrees. */
grid_outline lattice_outline(node_lattice nodes, bool periodic, double *unwrapped);

/* A box that holds a node's cell. */
box lattice_cell_box(node_lattice nodes, size_t column, size_t row);

/* The longitude that is nearest to `near`. */
static inline double longitude_near(double longitude, double near)
{
    return longitude + 360 * rint((near - longitude) / 360);
}

#endif
