/* Where a global grid meets itself, found from the positions of its nodes. */
#ifndef LTVE_GRID_CHART_SEAMS_H
#define LTVE_GRID_CHART_SEAMS_H

#include "grid/model_grid.h"

typedef struct {
    size_t first_column, period; /* one turn, clear of the halo; a period of 0 leaves it open */

    /* A tripolar grid's fold: (i, j) and (fold_x - i, fold_y - j) are one place. The sums are even
     * for a pivot on a node and odd for one on a corner. */
    int fold_side; /* 1 at the last rows, -1 at the first, or 0 for none */
    ptrdiff_t fold_x, fold_y;
} grid_seams;

ltve_status seams_find(const currents *data, grid_seams *seams, ltve_error *error);

#endif
