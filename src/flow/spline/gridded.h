/* The flow of gridded currents: a cubic spline in x, y and time over one window. */
#ifndef LTVE_FLOW_SPLINE_GRIDDED_H
#define LTVE_FLOW_SPLINE_GRIDDED_H

#include "flow/flow.h"
#include "flow/spline/frame_cache.h"
#include "grid/window.h"

typedef struct {
    flow base;
    simd_level level;
    const spline_plane *plane; /* the cache's */
    frame_range frames;
    spline_axis time; /* has no nodes if the flow is steady */
    double **planes;  /* one plane of coefficients for each of the time axis's */
    size_t plane_count;
    uint8_t *land;         /* [rows][columns] */
    crossing_rates rates;  /* the highest of any frame */
    double inherited_step; /* see `currents` */
    bool in_metres;        /* set it to get u and v in m/s in place of rates */
} gridded_flow;

/* The cache must outlive the flow. Unless `keep_frames` asks to leave them for a later window, the
 * flow takes over the memory of the cache's frames. */
ltve_status gridded_flow_open(frame_cache *cache, time_window window, bool keep_frames,
                              const execution *how, gridded_flow **opened, ltve_error *error);

/* The time step to use when the user gives none. */
double gridded_flow_default_step(const gridded_flow *field);

#endif
