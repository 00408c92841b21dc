/* One axis of a tensor-product cubic spline, held as B-spline coefficients so that a value is a
 * weighted sum of four neighbouring coefficients. Cell c uses coefficients c to c + 3. */
#ifndef LTVE_FLOW_SPLINE_SPLINE_AXIS_H
#define LTVE_FLOW_SPLINE_SPLINE_AXIS_H

#include <stdbool.h>
#include <stddef.h>

#include "compute/level.h"
#include "grid/currents.h"

typedef struct {
    size_t first_node, count;
    const double *weights;
} fit_row;

typedef struct {
    size_t node_count, cell_count, coefficient_count;
    double period; /* 0 for a natural spline */
    bool even;
    double *knots; /* node i is knots[i], for i from -2 to cell_count + 2 */
    double *storage;
    fit_row *fit; /* each coefficient as a weighted sum of the values at nearby nodes */
} spline_axis;

/* A natural spline, or a periodic one if `period` is not 0; a line if there are two nodes.
 * Release `axis` whatever the result. */
ltve_status spline_axis_init(spline_axis *axis, grid_axis nodes, double period, ltve_error *error);
void spline_axis_release(spline_axis *axis);

/* Fits `length` splines at once (padded to lanes): values[node][offset + i] in, and
 * coefficients[c][i] out. False if memory has run out. */
bool spline_axis_fit(const spline_axis *axis, simd_level level, const double *const *values,
                     size_t offset, size_t length, double *const *coefficients);

/* The cell that holds a position, which is clamped onto the axis, and its four weights. */
size_t spline_axis_weights(const spline_axis *axis, double position, double weights[4]);

#endif
