#include "flow/spline/window_blocks.h"

#include <stdlib.h>
#include <string.h>

#include "base/resources.h"

static ltve_status fit_time_axis(window_blocks *window, ltve_error *error)
{
    double *times = calloc(window->frame_count, sizeof *times);
    if (!times)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < window->frame_count; i++)
        times[i] = window->cache->data->times[window->frames[i]];
    ltve_status status =
        spline_axis_init(&window->time, (grid_axis){window->frame_count, times, false}, 0,
                         window->cache->single_precision, error);
    free(times);
    window->plane_count = window->time.coefficient_count;
    return status;
}

ltve_status window_blocks_init(window_blocks *window, frame_cache *cache, simd_level level,
                               ltve_error *error)
{
    const spline_plane *plane = &cache->plane;
    *window = (window_blocks){.cache = cache, .alone = {level, 1, NULL}, .plane_count = 1};
    pthread_mutex_init(&window->lock, NULL);
    window->frames = calloc(cache->loaded.count, sizeof *window->frames);
    window->marks = calloc(plane->x.node_count, plane->y.node_count);
    window->patch_marks = calloc(plane->patches_across, plane->patches_down);
    window->blocks = calloc(block_count(plane), sizeof *window->blocks);
    if (!window->frames || !window->marks || !window->patch_marks || !window->blocks)
        return FAIL_MEMORY(error);
    for (size_t i = cache->loaded.first; i < cache->loaded.first + cache->loaded.count; i++)
        if (!cache->frames[i].empty)
            window->frames[window->frame_count++] = i;
    return window->frame_count > 1 ? fit_time_axis(window, error) : LTVE_OK;
}

void window_blocks_release(window_blocks *window)
{
    for (size_t block = 0; window->blocks && block < block_count(&window->cache->plane); block++)
        free(window->blocks[block].planes);
    free(window->blocks);
    free(window->frames);
    free(window->marks);
    free(window->patch_marks);
    spline_axis_release(&window->time);
    pthread_mutex_destroy(&window->lock);
}

static void find_marks(window_blocks *window, size_t block)
{
    const frame_cache *cache = window->cache;
    const node_range nodes = block_nodes(&cache->plane, block);
    const size_t count = nodes.columns * nodes.rows;
    uint8_t always[BLOCK_SIDE * BLOCK_SIDE], ever[BLOCK_SIDE * BLOCK_SIDE] = {0};
    memset(always, 1, sizeof always);
    for (size_t frame = 0; frame < window->frame_count; frame++) {
        const uint8_t *missing = block_missing(cache, window->frames[frame], block);
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            always[i] &= missing[i];
            ever[i] |= missing[i];
        }
    }
    for (size_t j = 0; j < nodes.rows; j++) {
        size_t row = nodes.first_row + j, line = row * cache->plane.x.node_count;
        uint8_t *patches = window->patch_marks + row / PATCH_ROWS * cache->plane.patches_across;
        for (size_t i = 0, own = j * nodes.columns; i < nodes.columns; i++, own++) {
            size_t column = nodes.first_column + i;
            if (!ever[own] && !cache->marked_land[line + column])
                continue;
            uint8_t mark = always[own] || cache->marked_land[line + column] ? NODE_LAND : NODE_GAP;
            window->marks[line + column] = mark;
            patches[column / PATCH_COLUMNS] |= mark;
            if (mark == NODE_GAP && !window->has_gaps)
                window->has_gaps = true;
        }
    }
}

ltve_status window_block_survey(window_blocks *window, size_t block, ltve_error *error)
{
    atomic_bool *surveyed = &window->blocks[block].surveyed;
    if (*surveyed)
        return LTVE_OK;
    pthread_mutex_lock(&window->lock);
    ltve_status status = window->failure.status;
    if (status == LTVE_OK)
        status = frame_cache_reach(window->cache, block, &window->alone, &window->failure);
    if (status != LTVE_OK) {
        *error = window->failure;
    } else if (!*surveyed) {
        find_marks(window, block);
        *surveyed = true;
    }
    pthread_mutex_unlock(&window->lock);
    return status;
}

ltve_status window_marks_near(window_blocks *window, cell_box nodes, unsigned *found,
                              ltve_error *error)
{
    const spline_plane *plane = &window->cache->plane;
    cell_box parts[2];
    unsigned marks = 0;
    for (size_t part = 0, count = split_at_seam(&plane->x, nodes, parts); part < count; part++) {
        const size_t west = (size_t)parts[part].west, east = (size_t)parts[part].east;
        const size_t south = (size_t)nodes.south, north = (size_t)nodes.north;
        for (size_t row = south / BLOCK_SIDE; row <= north / BLOCK_SIDE; row++)
            for (size_t column = west / BLOCK_SIDE; column <= east / BLOCK_SIDE; column++)
                if (!window->blocks[row * plane->across + column].surveyed)
                    TRY(window_block_survey(window, row * plane->across + column, error));
        for (size_t row = south / PATCH_ROWS; row <= north / PATCH_ROWS; row++)
            for (size_t column = west / PATCH_COLUMNS; column <= east / PATCH_COLUMNS; column++)
                marks |= window->patch_marks[row * plane->patches_across + column];
    }
    *found = marks;
    return LTVE_OK;
}

/* NULL if memory has run out. */
static char *fit_in_time(const window_blocks *window, size_t block)
{
    static combine_kernel *const combine[][SIMD_LEVELS] = {{KERNEL_VARIANTS(combine_doubles)},
                                                           {KERNEL_VARIANTS(combine_floats)}};
    const frame_cache *cache = window->cache;
    const size_t size = block_bytes(&cache->plane, block), count = window->plane_count;
    char *planes = (char *)allocate_doubles(count * size / sizeof(double));
    void **lines = planes ? (void **)calloc(2 * count, sizeof *lines) : NULL;
    if (!lines) {
        free(planes);
        return NULL;
    }
    for (size_t i = 0; i < count; i++)
        lines[i] = planes + i * size;
    for (size_t i = 0; i < window->frame_count; i++)
        lines[count + i] = cache->frames[window->frames[i]].blocks[block];
    if (count == 1)
        memcpy(planes, cache->frames[window->frames[0]].blocks[block], size);
    else
        spline_axis_fit(&window->time, combine[cache->single_precision][window->alone.level],
                        (index_span){0, count}, (const void *const *)(lines + count), size, lines);
    free((void *)lines);
    return planes;
}

static size_t planes_bytes(const window_blocks *window, size_t block)
{
    return window->plane_count * block_bytes(&window->cache->plane, block);
}

static void drop_idle_blocks(window_blocks *window)
{
    while ((double)window->bytes > KEPT_WINDOW_BYTES) {
        window_block *oldest = NULL;
        for (window_block *block = window->blocks;
             block < window->blocks + block_count(&window->cache->plane); block++)
            if (block->planes && !block->holders && (!oldest || block->released < oldest->released))
                oldest = block;
        if (!oldest)
            return;
        window->bytes -= planes_bytes(window, (size_t)(oldest - window->blocks));
        free(oldest->planes);
        oldest->planes = NULL;
    }
}

/* The fit is made outside the lock. If two threads make it at once, one copy is thrown away. */
ltve_status window_block_hold(window_blocks *window, size_t block, const char **planes,
                              ltve_error *error)
{
    TRY(window_block_survey(window, block, error));
    window_block *shared = &window->blocks[block];
    pthread_mutex_lock(&window->lock);
    if (!shared->planes) {
        pthread_mutex_unlock(&window->lock);
        char *fitted = fit_in_time(window, block);
        if (!fitted)
            return FAIL_MEMORY(error);
        pthread_mutex_lock(&window->lock);
        if (shared->planes) {
            free(fitted);
        } else {
            shared->planes = fitted;
            window->bytes += planes_bytes(window, block);
        }
    }
    shared->holders++;
    *planes = shared->planes;
    drop_idle_blocks(window);
    pthread_mutex_unlock(&window->lock);
    return LTVE_OK;
}

void window_block_let_go(window_blocks *window, size_t block)
{
    pthread_mutex_lock(&window->lock);
    window->blocks[block].holders--;
    window->blocks[block].released = ++window->releases;
    pthread_mutex_unlock(&window->lock);
}
