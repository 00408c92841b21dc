/* Positions that a file lacks, from those that it has. */
#ifndef LTVE_GRID_LATTICE_FILL_H
#define LTVE_GRID_LATTICE_FILL_H

#include "grid/lattice.h"

/* Replaces `points` by `count` of them along an axis (0 for columns), the first at the old index
 * `shift`, which is 0.5 or -0.5. */
ltve_status lattice_shift(lattice *points, int axis, double shift, size_t count, ltve_error *error);

/* Continues the grid's lines across unknown positions. False if too few are known. */
bool lattice_mend(lattice *points);

#endif
