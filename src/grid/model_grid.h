/* The normal form of a model's own grid: curved, projected or staggered. Places on it are indices:
 * node [row][column] is at (column, row). */
#ifndef LTVE_GRID_MODEL_GRID_H
#define LTVE_GRID_MODEL_GRID_H

#include "grid/currents.h"

/* Where a component is stored: value [j][i] lies at (i + x, j + y). On a C grid, u has an x of 0.5
 * if it is east of its node and -0.5 if west. The counts are within one of the nodes'. */
typedef struct {
    double x, y; /* 0, 0.5 or -0.5 */
    size_t columns, rows;
} component_points;

/* The last two differ only where the grid's lines do not cross at right angles. */
typedef enum {
    COMPONENTS_EAST_NORTH,  /* or x and y, on a plane */
    COMPONENTS_TURNED,      /* u towards rising i; v at right angles, on the side of rising j */
    COMPONENTS_ACROSS_FACES /* u at right angles to lines of one i, and v to lines of one j */
} component_axes;

/* Halo columns, periodicity and a north fold are found from the positions, so arrays come whole
 * and in the file's order, which may be left-handed. */
struct model_grid {
    size_t columns, rows;
    const double *x,
        *y; /* [rows][columns], finite: degrees in any convention, or a plane's units */
    component_points points[2]; /* of u and v */
    component_axes axes;

    /* Fills values[rows][columns] of u (0) or v (1), in m/s, with NaN where it is missing or
     * masked. The range lies within the component's own counts. Threads may call it at once. */
    ltve_status (*read_component)(currents *self, size_t frame, size_t component, node_range range,
                                  double *values, ltve_error *error);
};

#endif
