#include "flow/spline/frame_cache.h"

#include <stdlib.h>
#include <zlib.h>

#include "base/resources.h"

/* Offsets within a plane are held in 32 bits. */
#define MOST_DOMAIN_NODES 1e9

static size_t node_count(const frame_cache *cache)
{
    return cache->domain->x.count * cache->domain->y.count;
}

ltve_status frame_cache_init(frame_cache *cache, currents *data, const grid_domain *domain,
                             bool with_checksums, ltve_error *error)
{
    *cache = (frame_cache){.data = data, .domain = domain};
    double nodes = ((double)domain->x.count + 16) * ((double)domain->y.count + 3);
    if (nodes > MOST_DOMAIN_NODES)
        return FAIL(error, LTVE_TOO_LARGE,
                    "the domain has %.3g nodes, past the limit of %g; choose a smaller --domain",
                    nodes, MOST_DOMAIN_NODES);
    TRY(require_memory(nodes * 4 * sizeof(double), "one frame of the domain",
                       "choose a smaller --domain", error));
    spline_plane *plane = &cache->plane;
    TRY(spline_axis_init(&plane->x, domain->x, domain->periodic ? 360 : 0, error));
    TRY(spline_axis_init(&plane->y, domain->y, 0, error));
    plane->pitch = cache_friendly_pitch(2 * plane->x.coefficient_count);
    plane->length = plane->pitch * plane->y.coefficient_count;

    cache->marked_land = calloc(node_count(cache), 1);
    cache->frames = calloc(data->frame_count, sizeof *cache->frames);
    cache->checksums = with_checksums ? calloc(data->frame_count, sizeof(double)) : NULL;
    if (!cache->marked_land || !cache->frames || (with_checksums && !cache->checksums))
        return FAIL_MEMORY(error);
    for (size_t frame = 0; with_checksums && frame < data->frame_count; frame++)
        cache->checksums[frame] = -1;
    return data->read_land(data, domain->range, cache->marked_land, error);
}

static void drop_frame(fitted_frame *frame)
{
    free(frame->coefficients);
    free(frame->missing);
    *frame = (fitted_frame){0};
}

void frame_cache_release(frame_cache *cache)
{
    for (size_t frame = 0; cache->frames && frame < cache->data->frame_count; frame++)
        drop_frame(&cache->frames[frame]);
    free(cache->frames);
    free(cache->checksums);
    free(cache->marked_land);
    spline_axis_release(&cache->plane.x);
    spline_axis_release(&cache->plane.y);
    *cache = (frame_cache){0};
}

typedef struct {
    frame_cache *cache;
    size_t first;
    bool fit;
    simd_level level;
    double *workspaces[MOST_THREADS]; /* u, v, and room for the fit */
} loading;

static double checksum_of(const frame_cache *cache, const double *uv, const uint8_t *missing)
{
    size_t nodes = node_count(cache);
    uLong sum = crc32_z(0, (const Bytef *)uv, 2 * nodes * sizeof *uv);
    return (double)crc32_z(crc32_z(sum, missing, nodes), cache->marked_land, nodes);
}

static ltve_status load_frame(void *context, size_t worker, size_t item, ltve_error *error)
{
    loading *job = context;
    frame_cache *cache = job->cache;
    size_t index = job->first + item, nodes = node_count(cache);
    fitted_frame *frame = &cache->frames[index];
    if (frame->coefficients || (!job->fit && cache->checksums[index] >= 0))
        return LTVE_OK;

    size_t fit_offset = pad_to_lanes(2 * nodes);
    if (!job->workspaces[worker])
        job->workspaces[worker] = allocate_doubles(fit_offset + frame_fit_room(&cache->plane));
    double *u = job->workspaces[worker];
    frame->missing = frame->missing ? frame->missing : malloc(nodes);
    if (!u || !frame->missing)
        return FAIL_MEMORY(error);
    double *v = u + nodes;
    TRY(cache->data->read_frame(cache->data, index, cache->domain->range, u, v, error));
    frame->empty = frame_zero_missing(u, v, nodes, frame->missing) == nodes;
    if (cache->checksums)
        cache->checksums[index] = checksum_of(cache, u, frame->missing);
    if (!job->fit) {
        drop_frame(frame);
        return LTVE_OK;
    }
    frame->rates = frame_crossing_rates(cache->domain, cache->data->system.space, u, v);
    frame->coefficients = allocate_doubles(cache->plane.length);
    if (frame->coefficients &&
        frame_fit(&cache->plane, job->level, u, v, u + fit_offset, frame->coefficients))
        return LTVE_OK;
    drop_frame(frame);
    return FAIL_MEMORY(error);
}

static ltve_status visit_frames(frame_cache *cache, frame_range wanted, bool fit,
                                const execution *how, ltve_error *error)
{
    loading job = {cache, wanted.first, fit, how->level, {0}};
    ltve_status status =
        parallel_for(how, fit ? "Reading currents" : NULL, wanted.count, load_frame, &job, error);
    for (size_t worker = 0; worker < how->threads; worker++)
        free(job.workspaces[worker]);
    return status;
}

ltve_status frame_cache_load(frame_cache *cache, frame_range wanted, const execution *how,
                             ltve_error *error)
{
    for (size_t frame = 0; frame < cache->data->frame_count; frame++)
        if (frame < wanted.first || frame >= wanted.first + wanted.count)
            drop_frame(&cache->frames[frame]);
    return visit_frames(cache, wanted, true, how, error);
}

ltve_status frame_cache_checksum(frame_cache *cache, frame_range wanted, const execution *how,
                                 ltve_error *error)
{
    return visit_frames(cache, wanted, false, how, error);
}
