/* The rectangle of a model's grid that a study uses, without halos. It reads on across the seam and
 * the fold of a global grid as if they were not there. */
#ifndef LTVE_GRID_CHART_PART_H
#define LTVE_GRID_CHART_PART_H

#include "grid/chart/seams.h"

/* Places are counted from the part's first node. */
typedef struct {
    currents *data;   /* borrowed */
    grid_seams seams; /* of the whole grid */
    node_range nodes;
    bool periodic;
    int fold_side;     /* 0 unless the part reaches the fold */
    ptrdiff_t fold[2]; /* as in grid_seams */
} model_part;

typedef enum {
    PART_U,
    PART_V,
    PART_X,
    PART_Y,
    PART_WATER /* 0, or NaN on land */
} part_array;

/* A rectangle of one array's points: columns, then rows. */
typedef struct {
    ptrdiff_t first[2];
    size_t count[2];
} point_window;

static inline size_t window_size(point_window window)
{
    return window.count[0] * window.count[1];
}

/* The smallest rectangle that holds `area`, or the whole grid if that is NULL. One that reaches a
 * fold takes every column. */
ltve_status part_select(currents *data, const box *area, model_part *part, ltve_error *error);

/* Point (i, j) of an array is at (i + offset along axis 0, j + offset along axis 1). */
double part_offset(const model_part *part, part_array array, size_t axis);

bool part_is_staggered(const model_part *part);

/* The array's points in the part, each once. */
point_window part_window(const model_part *part, part_array array);

/* `window` and a margin round it, as far as part_read can go. */
point_window part_widen(const model_part *part, part_array array, point_window window,
                        size_t margin);

/* Fills values[rows][pitch]. Threads may call it at once. */
ltve_status part_read(const model_part *part, part_array array, size_t frame, point_window window,
                      double *values, size_t pitch, ltve_error *error);
ltve_status part_read_positions(const model_part *part, point_window window, double *x, double *y,
                                ltve_error *error);

#endif
