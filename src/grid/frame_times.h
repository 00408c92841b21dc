/* Choosing frames from a strictly rising list of times. */
#ifndef LTVE_GRID_FRAME_TIMES_H
#define LTVE_GRID_FRAME_TIMES_H

#include <stdbool.h>
#include <stddef.h>

#define SPLINE_MARGIN_FRAMES 3 /* on each side, to keep the natural ends away from the window */
#define GAP_INTERVALS 2.5      /* more usual intervals than this between two frames is a gap */
#define TIME_TOLERANCE 1e-3    /* s; a window may overhang the data by this much */

typedef struct {
    size_t first, count;
} frame_range;

/* The frames that bracket [earlier, later], plus up to `margin` more on each side. False if the
 * times do not cover it. */
bool frames_covering(const double *times, size_t count, double earlier, double later, size_t margin,
                     frame_range *range);

/* The median interval between frames (the lower of two); 0 with fewer than two frames. */
double usual_interval(const double *times, size_t count);

#endif
