/* The flow of gridded currents: a cubic spline in x, y and time over one window. */
#ifndef LTVE_FLOW_SPLINE_GRIDDED_H
#define LTVE_FLOW_SPLINE_GRIDDED_H

#include "flow/flow.h"
#include "flow/spline/window_blocks.h"
#include "grid/window.h"

typedef struct {
    flow base;
    const spline_plane *plane; /* the cache's */
    window_blocks *window;     /* grows as threads use the flow */
    frame_range frames;
    bool in_metres; /* set it to get u and v in m/s in place of rates */
} gridded_flow;

/* The cache must outlive the flow, and serves one at a time. */
ltve_status gridded_flow_open(frame_cache *cache, time_window window, const execution *how,
                              gridded_flow **opened, ltve_error *error);

/* The RK4 step to use when the user gives none: by release 1's rule, or today's. */
double gridded_flow_default_step(const gridded_flow *field, bool as_release_1);

/* Its two bounds: by the speed across cells, and by the interval between frames. */
double gridded_flow_crossing_step(const gridded_flow *field);
double gridded_flow_frame_step(const gridded_flow *field, bool as_release_1);

DECLARE_KERNEL(rates_kernel, gridded_rates);
DECLARE_KERNEL(rates_kernel, gridded_single_rates);
DECLARE_KERNEL(float_rates_kernel, gridded_float_rates);
DECLARE_KERNEL(sides_kernel, gridded_single_sides); /* for even axes */
DECLARE_KERNEL(land_kernel, gridded_mark_land);

/* The NODE_ bits within a cell of a box of positions, whose marks are then known. */
typedef ltve_status marks_kernel(window_blocks *window, box span, unsigned *found,
                                 ltve_error *error);
marks_kernel marks_near;
DECLARE_KERNEL(marks_kernel, gridded_marks_near);

#endif
