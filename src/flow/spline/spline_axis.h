/* One axis of a tensor-product cubic spline, held as B-spline coefficients so that a value is a
 * weighted sum of four neighbouring coefficients. Cell c uses coefficients c to c + 3. */
#ifndef LTVE_FLOW_SPLINE_SPLINE_AXIS_H
#define LTVE_FLOW_SPLINE_SPLINE_AXIS_H

#include <stdbool.h>
#include <stddef.h>

#include "compute/combine.h"
#include "grid/currents.h"

enum { LONGEST_REACH = 56 };

typedef struct {
    size_t first, count;
} index_span;

typedef struct {
    size_t first_node, count;
    const double *weights;
} fit_row;

typedef struct {
    size_t node_count, cell_count, coefficient_count;
    double period; /* 0 for a natural spline */
    bool even;
    double cells_per_unit, units_per_cell; /* on average */
    size_t reach;  /* a coefficient rests on the nodes that are at most this far from its own */
    double *knots; /* node i is knots[i], for i from -2 to cell_count + 2 */
    double *storage;
    fit_row *fit; /* each coefficient as a weighted sum of the values at nearby nodes */
} spline_axis;

/* A natural spline, or a periodic one if `period` is not 0; a line if there are two nodes. It is
 * exact to the rounding of a double, or if `single` of a float. Release `axis` whatever the result.
 */
ltve_status spline_axis_init(spline_axis *axis, grid_axis nodes, double period, bool single,
                             ltve_error *error);
void spline_axis_release(spline_axis *axis);

/* The nodes on which some coefficients rest. On a periodic axis they may run past the last. */
index_span spline_axis_support(const spline_axis *axis, index_span coefficients);

/* Fits many splines at once: a line of `size` bytes in for each node of the support, and one out
 * for each coefficient. */
void spline_axis_fit(const spline_axis *axis, combine_kernel *combine, index_span coefficients,
                     const void *const *values, size_t size, void *const *fitted);

/* The cell that holds a position, which is clamped onto the axis, and its four weights. */
size_t spline_axis_weights(const spline_axis *axis, double position, double weights[4]);

#endif
