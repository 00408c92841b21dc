/* Frames read and fitted in space, each once, and kept while a window needs them. */
#ifndef LTVE_FLOW_SPLINE_FRAME_CACHE_H
#define LTVE_FLOW_SPLINE_FRAME_CACHE_H

#include "compute/parallel.h"
#include "flow/spline/frame_fit.h"
#include "grid/frame_times.h"

typedef struct {
    double *coefficients; /* NULL unless loaded */
    uint8_t *missing;     /* [rows][columns] */
    bool empty;           /* every node is missing */
    crossing_rates rates;
} fitted_frame;

typedef struct {
    currents *data;            /* borrowed */
    const grid_domain *domain; /* borrowed */
    spline_plane plane;
    uint8_t *marked_land; /* [rows][columns], from the data's land mask */
    fitted_frame *frames; /* one for each frame of the data */
    double *checksums;    /* likewise; negative until known, and NULL unless asked for */
} frame_cache;

/* Release `cache` whatever the result. Checksums let a resumed series notice changed input. */
ltve_status frame_cache_init(frame_cache *cache, currents *data, const grid_domain *domain,
                             bool with_checksums, ltve_error *error);
void frame_cache_release(frame_cache *cache);

/* Drops the frames outside `wanted`, and reads and fits those inside that are absent. */
ltve_status frame_cache_load(frame_cache *cache, frame_range wanted, const execution *how,
                             ltve_error *error);

/* Finds the checksums of frames, reading without fitting those that are not yet known. */
ltve_status frame_cache_checksum(frame_cache *cache, frame_range wanted, const execution *how,
                                 ltve_error *error);

#endif
