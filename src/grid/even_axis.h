/* Telling rounding noise in an axis from true unevenness. */
#ifndef LTVE_GRID_EVEN_AXIS_H
#define LTVE_GRID_EVEN_AXIS_H

#include "grid/currents.h"

/* How far rounding may have moved a node. `reach` is the largest value that the producer may have
 * passed through: longitudes shifted from 262 to -98 keep the noise of 262. */
double axis_noise(const grid_axis *axis, double reach);

/* If the nodes are even but for noise, replaces them by the round values that were meant, and sets
 * `even`. With a `period`, the step from the last node round to the first must be equal too. */
void axis_make_even(grid_axis *axis, double reach, double period);

#endif
