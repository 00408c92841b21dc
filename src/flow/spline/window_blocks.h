/* A window's blocks, fitted in time when a thread first asks for them, and its land.
 *
 * They would take as much memory again as the frames, so beyond KEPT_WINDOW_BYTES those that no
 * thread holds are dropped, to be fitted again if need be. Threads may call everything at once. */
#ifndef LTVE_FLOW_SPLINE_WINDOW_BLOCKS_H
#define LTVE_FLOW_SPLINE_WINDOW_BLOCKS_H

#include <pthread.h>
#include <stdatomic.h>

#include "flow/spline/frame_cache.h"

enum {
    NODE_LAND = 1, /* missing in every frame of the window, or marked by the land mask */
    NODE_GAP = 2   /* missing in some frames only */
};

typedef struct {
    char *planes; /* a block for each coefficient in time, one after another; NULL unless fitted */
    size_t holders, released; /* how many threads hold it, and when one last let go */
    atomic_bool surveyed;     /* its nodes' marks are known */
} window_block;

typedef struct {
    frame_cache *cache; /* borrowed */
    execution alone;
    size_t *frames, frame_count; /* those of the window that are not empty */
    spline_axis time;            /* has no nodes if there is just one */
    size_t plane_count;
    uint8_t *marks;       /* [rows][columns] of NODE_ bits, in the blocks that are surveyed */
    uint8_t *patch_marks; /* the same, gathered over each patch */
    atomic_bool has_gaps; /* among those marks */

    pthread_mutex_t lock;
    window_block *blocks;
    size_t bytes, releases;
    ltve_error failure; /* of a read, which leaves the cache incomplete */
} window_blocks;

/* For the frames that the cache has loaded. Release `window` whatever the result. */
ltve_status window_blocks_init(window_blocks *window, frame_cache *cache, simd_level level,
                               ltve_error *error);
void window_blocks_release(window_blocks *window);

/* Makes sure that the frames have the block, and that its marks are known. */
ltve_status window_block_survey(window_blocks *window, size_t block, ltve_error *error);

/* The block's planes, which last until they are let go. */
ltve_status window_block_hold(window_blocks *window, size_t block, const char **planes,
                              ltve_error *error);
void window_block_let_go(window_blocks *window, size_t block);

/* The NODE_ bits found in or near a box of nodes, all of whose marks are then known. */
ltve_status window_marks_near(window_blocks *window, cell_box nodes, unsigned *found,
                              ltve_error *error);

#endif
