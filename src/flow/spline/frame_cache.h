/* Frames read and fitted in space, only where they are wanted, and kept while a window needs them.
 */
#ifndef LTVE_FLOW_SPLINE_FRAME_CACHE_H
#define LTVE_FLOW_SPLINE_FRAME_CACHE_H

#include "compute/parallel.h"
#include "flow/spline/crossing.h"
#include "grid/frame_times.h"

#define KEPT_WINDOW_BYTES 64e6 /* of blocks fitted in time; see window_blocks.h */

typedef struct {
    void **blocks;        /* NULL until the frame is loaded; then NULL for each block that is not */
    bool empty;           /* every node of the domain is missing */
    crossing_rates rates; /* over the cache's `home` */
} fitted_frame;

typedef struct {
    currents *data;            /* borrowed */
    const grid_domain *domain; /* borrowed */

    /* These two may be changed until the first load. */
    node_range home;       /* read first, and sets the step; the whole domain unless changed */
    bool single_precision; /* of the coefficients */

    spline_plane plane;
    uint8_t *wanted;      /* for each block: whether frames are loaded there */
    size_t widenings;     /* of what is wanted */
    uint8_t *marked_land; /* [rows][columns], from the data's land mask, where wanted */
    frame_range loaded;
    fitted_frame *frames; /* one for each frame of the data */
    double *checksums;    /* likewise; negative until known, and NULL unless asked for */
} frame_cache;

/* After a block's coefficients: [rows][columns] of its nodes, with the LACK_ of each. */
static inline uint8_t *block_missing(const frame_cache *cache, size_t frame, size_t block)
{
    return (uint8_t *)cache->frames[frame].blocks[block] + block_bytes(&cache->plane, block);
}

/* Release `cache` whatever the result. Checksums let a resumed series notice changed input. */
ltve_status frame_cache_init(frame_cache *cache, currents *data, const grid_domain *domain,
                             bool with_checksums, ltve_error *error);
void frame_cache_release(frame_cache *cache);

/* Drops the frames outside `frames`, and reads and fits those inside that are absent. */
ltve_status frame_cache_load(frame_cache *cache, frame_range frames, const execution *how,
                             ltve_error *error);

/* Makes sure that the loaded frames have a block. Blocks that they have already stay untouched, so
 * other threads may go on using them. */
ltve_status frame_cache_reach(frame_cache *cache, size_t block, const execution *how,
                              ltve_error *error);

/* Finds the checksums of frames, reading without fitting those that are not yet known. */
ltve_status frame_cache_checksum(frame_cache *cache, frame_range frames, const execution *how,
                                 ltve_error *error);

#endif
