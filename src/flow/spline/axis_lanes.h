/* Finding vectors of positions on a spline axis. */
#ifndef LTVE_FLOW_SPLINE_AXIS_LANES_H
#define LTVE_FLOW_SPLINE_AXIS_LANES_H

#include <float.h>
#include <math.h>

#include "compute/vector.h"
#include "flow/spline/spline_axis.h"

#define FARTHEST_CELL 1e9 /* keeps a runaway longitude within the range of integers */

/* An axis in registers. Kernels pass constants for `even` and `periodic` in the common cases. */
typedef struct {
    const spline_axis *axis;
    bool even, periodic;
    double origin, cells_per_unit, cells;
} axis_lanes;

INLINE axis_lanes axis_lanes_of(const spline_axis *axis, bool even, bool periodic)
{
    return (axis_lanes){
        axis, even, periodic, axis->knots[0], axis->cells_per_unit, (double)axis->cell_count};
}

/* In cells from the first node, plus `shift`. Unless the axis is periodic, the result is clamped
 * onto it, a rounding error short of the end, which would count as the start of one more cell. */
INLINE vec even_place(axis_lanes along, vec positions, double shift)
{
    vec place = vec_fma(positions, vec_all(along.cells_per_unit),
                        vec_all(shift - along.origin * along.cells_per_unit));
    return along.periodic ? vec_clamp(place, -FARTHEST_CELL, FARTHEST_CELL)
                          : vec_clamp(place, shift, along.cells * (1 - DBL_EPSILON) + shift);
}

/* Brings whole numbers of cells or nodes onto a periodic axis. */
INLINE vec wrap(axis_lanes along, vec whole)
{
    if (!along.periodic)
        return whole;
    vec turns = vec_round((whole + (0.5 - along.cells / 2)) * (1 / along.cells));
    return vec_fma(turns, vec_all(-along.cells), whole);
}

/* How many periods a position lies beyond the axis's own. */
static inline double turns_beyond(const spline_axis *axis, double position)
{
    double turns = axis->period ? floor((position - axis->knots[0]) / axis->period) : 0;
    return fabs(turns) < FARTHEST_CELL / (double)axis->cell_count ? turns : 0;
}

typedef struct {
    vec cell; /* not wrapped */
    vec weights[4];
} located;

static inline located locate_unevenly(const spline_axis *axis, vec positions, double scale)
{
    double cells[LANES], weights[4][LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        double turns = turns_beyond(axis, positions[lane]), own[4];
        size_t cell = spline_axis_weights(axis, positions[lane] - turns * axis->period, own);
        cells[lane] = (double)cell + turns * (double)axis->cell_count;
        for (size_t term = 0; term < 4; term++)
            weights[term][lane] = own[term] * scale;
    }
    return (located){
        vec_load(cells),
        {vec_load(weights[0]), vec_load(weights[1]), vec_load(weights[2]), vec_load(weights[3])}};
}

#endif
