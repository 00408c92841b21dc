/* Cubic B-splines through values that are one unit apart. Beyond its ends a spline keeps its
 * curvature, since a natural end would straighten a curved grid. */
#ifndef LTVE_GRID_CHART_LATTICE_SPLINE_H
#define LTVE_GRID_CHART_LATTICE_SPLINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    GHOSTS = 2,       /* coefficients beyond each end, which carry the spline one unit past it */
    SPLINE_REACH = 40 /* a value this far off has 1e-23 of its effect on a coefficient */
};

/* `values` is [GHOSTS + rows + GHOSTS][GHOSTS + columns + GHOSTS][depth]. */
typedef struct {
    size_t count[2], depth; /* columns and rows, at least 3 of each */
    double *values;
} lattice_spline;

static inline size_t lattice_pitch(const lattice_spline *spline)
{
    return (spline->count[0] + 2 * (size_t)GHOSTS) * spline->depth;
}

static inline double *lattice_at(const lattice_spline *spline, ptrdiff_t column, ptrdiff_t row)
{
    return spline->values + (size_t)(row + GHOSTS) * lattice_pitch(spline) +
           (size_t)(column + GHOSTS) * spline->depth;
}

/* Allocates `values`, as zeros. Release them with free(). False if memory has run out. */
bool lattice_spline_allocate(lattice_spline *spline);

/* Turns the values into coefficients. If bit `axis` of torn[rows][columns] is set, the values jump
 * beside that node along that axis, and the jump does not ring on. `torn` may be NULL. */
bool lattice_spline_fit(const lattice_spline *spline, const uint8_t *torn);

/* Fills values[rows][columns] of a spline of depth 1, at half units from `start`. */
bool lattice_spline_halve(const lattice_spline *spline, const double start[2], size_t columns,
                          size_t rows, double *values);

#endif
