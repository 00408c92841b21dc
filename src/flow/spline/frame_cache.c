#include "flow/spline/frame_cache.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/resources.h"
#include "flow/spline/frame_scan.h"

/* Offsets within a slice are held in 32 bits. */
#define MOST_DOMAIN_NODES 1e9

enum { MOST_SPARE_NODES = 128 };

static node_range whole_domain(const frame_cache *cache)
{
    return (node_range){0, cache->domain->x.count, 0, cache->domain->y.count};
}

ltve_status frame_cache_init(frame_cache *cache, currents *data, const grid_domain *domain,
                             bool with_checksums, ltve_error *error)
{
    *cache = (frame_cache){.data = data, .domain = domain};
    cache->home = whole_domain(cache);
    double nodes = ((double)domain->x.count + 32) * ((double)domain->y.count + 8);
    if (nodes > MOST_DOMAIN_NODES)
        return FAIL(error, LTVE_TOO_LARGE,
                    "the domain has %.3g nodes, past the limit of %g; choose a smaller --domain",
                    nodes, MOST_DOMAIN_NODES);
    cache->marked_land = calloc(domain->x.count, domain->y.count);
    cache->frames = calloc(data->frame_count, sizeof *cache->frames);
    cache->checksums = with_checksums ? calloc(data->frame_count, sizeof(double)) : NULL;
    if (!cache->marked_land || !cache->frames || (with_checksums && !cache->checksums))
        return FAIL_MEMORY(error);
    for (size_t frame = 0; with_checksums && frame < data->frame_count; frame++)
        cache->checksums[frame] = -1;
    return with_checksums ? frame_read_land(cache, whole_domain(cache), error) : LTVE_OK;
}

static void drop_frames_outside(frame_cache *cache, frame_range kept)
{
    for (size_t i = cache->loaded.first; i < cache->loaded.first + cache->loaded.count; i++) {
        fitted_frame *frame = &cache->frames[i];
        if (!frame->blocks || (i >= kept.first && i < kept.first + kept.count))
            continue;
        for (size_t block = 0; block < block_count(&cache->plane); block++)
            free(frame->blocks[block]);
        free((void *)frame->blocks);
        *frame = (fitted_frame){0};
    }
    cache->loaded = kept;
}

void frame_cache_release(frame_cache *cache)
{
    drop_frames_outside(cache, (frame_range){0, 0});
    free(cache->frames);
    free(cache->checksums);
    free(cache->marked_land);
    free(cache->wanted);
    spline_plane_release(&cache->plane);
    *cache = (frame_cache){0};
}

/* Whether a frame with these blocks, or none, lacks one that is wanted. */
static bool lacks(const frame_cache *cache, void *const *blocks, size_t block)
{
    return cache->wanted[block] && !(blocks && blocks[block]);
}

/* The rows of blocks from the first to the last that are lacking in a column. */
static index_span lacking_down(const frame_cache *cache, void *const *blocks, size_t column)
{
    index_span found = {0, 0};
    for (size_t row = 0; row < cache->plane.down; row++)
        if (lacks(cache, blocks, row * cache->plane.across + column)) {
            found.first = found.count ? found.first : row;
            found.count = row + 1 - found.first;
        }
    return found;
}

/* The nodes on which a run of blocks rests. It may pass the seam of a periodic axis. */
static index_span support_of(const spline_axis *axis, size_t first_block, size_t last_block)
{
    index_span last = block_span(last_block, axis->coefficient_count);
    size_t first = first_block * BLOCK_SIDE;
    size_t end = last.first + last.count + (last_block < first_block ? axis->node_count : 0);
    index_span nodes = spline_axis_support(axis, (index_span){first, end - first});
    return nodes.count < axis->node_count ? nodes : (index_span){0, axis->node_count};
}

/* The least rectangle of nodes from which the lacking blocks can be fitted; empty if there are
 * none. Round the globe, it leaves out the widest run of columns that lack nothing. */
static node_range range_to_read(const frame_cache *cache, void *const *blocks)
{
    const spline_plane *plane = &cache->plane;
    size_t south = SIZE_MAX, north = 0, west = SIZE_MAX, east = 0, widest = 0, after_widest = 0;
    for (size_t column = 0; column < plane->across; column++) {
        index_span rows = lacking_down(cache, blocks, column);
        if (!rows.count)
            continue;
        south = smaller_size(south, rows.first);
        north = larger_size(north, rows.first + rows.count - 1);
        if (west == SIZE_MAX) {
            west = column;
        } else if (column - east > widest) {
            widest = column - east;
            after_widest = column;
        }
        east = column;
    }
    if (west == SIZE_MAX)
        return (node_range){0};
    if (plane->x.period && widest > west + plane->across - east) {
        west = after_widest;
        east = after_widest - widest;
    }
    index_span columns = support_of(&plane->x, west, east),
               rows = support_of(&plane->y, south, north);
    return (node_range){columns.first, columns.count, rows.first, rows.count};
}

static size_t stored_bytes(const spline_plane *plane, size_t block)
{
    node_range nodes = block_nodes(plane, block);
    return block_bytes(plane, block) + nodes.columns * nodes.rows;
}

static size_t room_for(node_range range)
{
    size_t nodes = pad_to_lanes(range.columns * range.rows);
    return 2 * nodes + frame_fit_room(range) + nodes / sizeof(double);
}

typedef struct {
    frame_cache *cache;
    simd_level level;
    size_t room; /* doubles in a workspace */
    double *workspaces[MOST_THREADS];
} loading;

static void copy_missing(const frame_cache *cache, size_t frame, size_t block,
                         const frame_values *values)
{
    const node_range nodes = block_nodes(&cache->plane, block), range = values->range;
    size_t first = column_within(range, nodes.first_column, cache->domain->x.count);
    for (size_t row = 0; nodes.columns && row < nodes.rows; row++)
        memcpy(block_missing(cache, frame, block) + row * nodes.columns,
               values->missing + (nodes.first_row + row - range.first_row) * range.columns + first,
               nodes.columns);
}

static ltve_status fit_column(const loading *job, size_t frame, const frame_values *values,
                              size_t column, double *room, ltve_error *error)
{
    const frame_cache *cache = job->cache;
    void **blocks = cache->frames[frame].blocks;
    index_span places = lacking_down(cache, blocks, column);
    if (!places.count)
        return LTVE_OK;
    void **fresh = (void **)calloc(places.count, sizeof *fresh);
    bool allocated = fresh;
    for (size_t i = 0; allocated && i < places.count; i++) {
        size_t block = (places.first + i) * cache->plane.across + column;
        if (lacks(cache, blocks, block))
            allocated = (fresh[i] = allocate_doubles(
                             divide_up(stored_bytes(&cache->plane, block), sizeof(double))));
    }
    if (allocated)
        frame_fit(&cache->plane, job->level, values, column, places, fresh, room);
    for (size_t i = 0; fresh && i < places.count; i++) {
        size_t block = (places.first + i) * cache->plane.across + column;
        if (!allocated) {
            free(fresh[i]);
        } else if (fresh[i]) {
            blocks[block] = fresh[i];
            copy_missing(cache, frame, block, values);
        }
    }
    free((void *)fresh);
    return allocated ? LTVE_OK : FAIL_MEMORY(error);
}

static ltve_status load_frame(void *context, size_t worker, size_t item, ltve_error *error)
{
    loading *job = context;
    frame_cache *cache = job->cache;
    const size_t index = cache->loaded.first + item;
    fitted_frame *frame = &cache->frames[index];
    const node_range range = range_to_read(cache, frame->blocks);
    if (!range.rows)
        return LTVE_OK;
    if (!job->workspaces[worker] && !(job->workspaces[worker] = allocate_doubles(job->room)))
        return FAIL_MEMORY(error);
    const size_t nodes = pad_to_lanes(range.columns * range.rows);
    double *u = job->workspaces[worker], *room = u + 2 * nodes;
    const frame_values values = {range, u, u + nodes, (uint8_t *)(room + frame_fit_room(range))};
    bool empty = false;
    TRY(frame_read(cache, index, &values, &empty, error));
    if (!frame->blocks) {
        frame->empty = empty;
        TRY(frame_scan(cache, index, &values, error));
        frame->rates =
            frame_crossing_rates(cache->domain, cache->data->system.space, &values, cache->home);
        if (!(frame->blocks = (void **)calloc(block_count(&cache->plane), sizeof *frame->blocks)))
            return FAIL_MEMORY(error);
    }
    for (size_t column = 0; column < cache->plane.across; column++)
        TRY(fit_column(job, index, &values, column, room, error));
    return LTVE_OK;
}

/* Besides the frames there are the blocks fitted in time, and on each thread a frame being read or
 * else its slices. */
static ltve_status require_room(const frame_cache *cache, size_t workspace, size_t threads,
                                ltve_error *error)
{
    double frame = 0;
    for (size_t block = 0; block < block_count(&cache->plane); block++)
        frame += cache->wanted[block] ? (double)stored_bytes(&cache->plane, block) : 0;
    double frames = frame * (double)cache->loaded.count;
    return require_memory(
        cache->data->reserved_memory + frames + fmin(frames, 2 * KEPT_WINDOW_BYTES) +
            (double)threads * fmax((double)workspace * sizeof(double), 3 * frame),
        "the window's velocity", "choose a smaller --domain or a shorter --duration", error);
}

static ltve_status load_wanted(frame_cache *cache, const char *activity, const execution *how,
                               ltve_error *error)
{
    loading job = {cache, how->level, 0, {0}};
    for (size_t i = cache->loaded.first; i < cache->loaded.first + cache->loaded.count; i++)
        job.room = larger_size(job.room, room_for(range_to_read(cache, cache->frames[i].blocks)));
    TRY(require_room(cache, job.room, how->threads, error));
    ltve_status status = parallel_for(how, activity, cache->loaded.count, load_frame, &job, error);
    for (size_t worker = 0; worker < how->threads; worker++)
        free(job.workspaces[worker]);
    return status;
}

/* Wants the blocks of these coefficients, as far as they exist. */
static void want(frame_cache *cache, cell_box cells)
{
    const spline_plane *plane = &cache->plane;
    cell_box parts[2];
    for (size_t part = 0, count = split_at_seam(&plane->x, cells, parts); part < count; part++) {
        const cell_box in = parts[part];
        size_t east = smaller_size((size_t)(in.east + 3) / BLOCK_SIDE, plane->across - 1);
        size_t north = smaller_size((size_t)(in.north + 3) / BLOCK_SIDE, plane->down - 1);
        size_t west = in.west > 0 ? (size_t)in.west / BLOCK_SIDE : 0;
        for (size_t row = in.south > 0 ? (size_t)in.south / BLOCK_SIDE : 0; row <= north; row++)
            memset(cache->wanted + row * plane->across + west, 1, east + 1 - west);
    }
}

/* A cache with checksums has had the whole mask from the start. */
static ltve_status read_land_for(frame_cache *cache, void *const *blocks, ltve_error *error)
{
    return cache->checksums ? LTVE_OK : frame_read_land(cache, range_to_read(cache, blocks), error);
}

/* Where even a small read is slow, this much more is taken on each side, to save a second one. */
static ptrdiff_t spare_nodes(const frame_cache *cache)
{
    double spare = sqrt(cache->data->read_overhead) / 8 - BLOCK_SIDE / 2.0;
    return (ptrdiff_t)fmin(fmax(spare, 0), MOST_SPARE_NODES);
}

static ltve_status want_home(frame_cache *cache, ltve_error *error)
{
    TRY(spline_plane_init(&cache->plane, cache->domain, cache->single_precision, error));
    if (!(cache->wanted = calloc(block_count(&cache->plane), 1)))
        return FAIL_MEMORY(error);
    const node_range home = cache->home;
    const ptrdiff_t west = (ptrdiff_t)home.first_column, south = (ptrdiff_t)home.first_row,
                    spare = spare_nodes(cache);
    want(cache, (cell_box){west - spare, west + (ptrdiff_t)home.columns - 1 + spare, south - spare,
                           south + (ptrdiff_t)home.rows - 1 + spare});
    TRY(require_room(cache, room_for(range_to_read(cache, NULL)), 1, error));
    return read_land_for(cache, NULL, error);
}

ltve_status frame_cache_load(frame_cache *cache, frame_range frames, const execution *how,
                             ltve_error *error)
{
    drop_frames_outside(cache, frames);
    if (!cache->wanted)
        TRY(want_home(cache, error));
    return load_wanted(cache, "Reading currents", how, error);
}

ltve_status frame_cache_reach(frame_cache *cache, size_t block, const execution *how,
                              ltve_error *error)
{
    if (cache->wanted[block])
        return LTVE_OK;
    /* Widenings grow, so that few are needed however far the particles go. */
    ptrdiff_t margin = (ptrdiff_t)(1 + cache->widenings++ / 2) * BLOCK_SIDE + spare_nodes(cache);
    ptrdiff_t west = (ptrdiff_t)(block % cache->plane.across) * BLOCK_SIDE;
    ptrdiff_t south = (ptrdiff_t)(block / cache->plane.across) * BLOCK_SIDE;
    want(cache, (cell_box){west - margin, west + margin, south - margin, south + margin});
    TRY(read_land_for(cache, cache->frames[cache->loaded.first].blocks, error));
    return load_wanted(cache, NULL, how, error);
}
